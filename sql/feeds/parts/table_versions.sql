-- One row. For each table that only feeds/rarerain.duckdb has, a text that changes whenever it does.
-- The sites change with the gauges too.
select
    concat(
        (select sum(hash(load_id, loaded_at, withdrawn_at)) from loads where kind in ('sites', 'grid', 'terrain')),
        (select json ->> '$.refit.gauges_are_sites' from snapshot.internal.settings)
    ) as sites,
    concat((select arg_max(plan_id || refitted_at, refit_id) from refits where curves_fitted + estimates_changed > 0)) as "internal.pieces",
    concat((select sum(hash(grid)) from snapshot.internal.piece_grids as grid)) as "internal.piece_grids";
