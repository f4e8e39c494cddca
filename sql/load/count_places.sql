-- One row: what a staged file of gauges or sites would change.
with held as (
    select 'gauge' as kind, gauge_id as id, name, latitude, longitude, elevation_m, mean_annual_mm from gauges
    union all
    select 'site', site_id, name, latitude, longitude, elevation_m, mean_annual_mm from internal.own_sites
),

compared as (
    select
        bool_and(held.id is null) as is_new,
        bool_or(
            (coalesce(staged.name, held.name), coalesce(staged.latitude, held.latitude),
                coalesce(staged.longitude, held.longitude), coalesce(staged.elevation_m, held.elevation_m),
                coalesce(staged.mean_annual_mm, held.mean_annual_mm))
            is distinct from (held.name, held.latitude, held.longitude, held.elevation_m, held.mean_annual_mm)
        ) as differs
    from staged_places as staged
    left join held using (kind, id)
    where file = $file
    group by kind, id
)

select
    count(*) filter (is_new) as rows_added,
    count(*) filter (differs and not is_new) as rows_revised,
    count(*) filter (not differs and not is_new) as rows_unchanged,
    0 as rows_missing
from compared;
