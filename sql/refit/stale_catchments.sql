-- One row for each stored result that a refit would fit again. The version is NULL if it would remove it.
create or replace temp table stale_catchments as
with records as (
    select sum(hash(load_id)) as records from snapshot.loads
    where withdrawn_at is null and kind in ('gauges', 'sites', 'maxima', 'readings', 'exclusion', 'acceptance', 'declaration', 'terrain')
),

wanted as (
    select 'catchment_estimates' as product, catchment_id, unnest($methods::varchar[]) as variant, hash(geometry, $basis, records) as version
    from snapshot.catchments, records
    union all
    -- A model's status depends on the gauges too, since it is checked against them.
    select
        'catchment_curves', catchment.catchment_id, model,
        hash(catchment.geometry, $limits, records, storm_models.load_id, storm_catalogues.load_id, is_stale, bounds.geometry)
    from snapshot.storm_models
    join snapshot.storm_catalogues using (catalogue)
    left join snapshot.catchments as bounds on bounds.catchment_id = region
    join snapshot.catchments as catchment on coalesce(catchment.catchment_id = storm_catalogues.catchment_id, true)
    cross join records
    where catchment.catchment_id not in (select region from snapshot.storm_models where region is not null)
)

select product, catchment_id, variant, wanted.version
from wanted
full join snapshot.internal.catchment_versions as held using (product, catchment_id, variant)
where $full or wanted.version is distinct from held.version;
