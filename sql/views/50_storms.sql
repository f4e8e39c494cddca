create or replace view internal.readings_version as
select
    string_agg(load_id, ' ' order by load_id)
        || (select case when count(*) > 0 then ' less ' || count(*) else '' end from internal.set_aside_readings) as version
from loads
where withdrawn_at is null and kind in ('gauges', 'readings', 'exclusion');

-- One row for each catalogue. A later one of the same name replaces it. One built from readings goes stale if they
-- change, and one built from grids if its catchment does.
create or replace view storm_catalogues as
select
    catalogue, years, duration_hours, threshold_mm, load_id,
    case
        when grids.catchment_id is not null
            then geometry_md5 not in (select md5(geometry) from catchments where catchment_id = grids.catchment_id)
        else built_from is not null and built_from is distinct from (select version from internal.readings_version)
    end as is_stale,
    grids.catchment_id
from internal.catalogue_statements
semi join internal.standing_loads using (load_id)
left join internal.grid_catalogues as grids using (load_id)
qualify load_id = max(load_id) over (partition by catalogue);

-- One row for each storm, with its depth-area values.
create or replace view storms as
select
    catalogue, storm_id, occurred_on, latitude, longitude, elongation, orientation_degrees,
    list(area_km2 order by area_km2) as areas_km2, list(depth_mm order by area_km2) as depths_mm
from internal.storm_statements
join storm_catalogues using (load_id)
group by all;

-- One row for each model whose catalogue and region still stand.
create or replace view storm_models as
with newest as (
    select model, catalogue, centres, region, cutoff_mm, load_id, tail, edge_mm, rescale
    from internal.storm_model_statements
    semi join internal.standing_loads using (load_id)
    qualify load_id = max(load_id) over (partition by model)
)

from newest
semi join storm_catalogues using (catalogue)
where region is null or region in (select catchment_id from catchments);

-- One row for each catchment, model and probability, as of the last refit.
create or replace view catchment_exceedance as
select catchment_id, variant as model, * exclude (catchment_id, variant) from internal.catchment_curves;
