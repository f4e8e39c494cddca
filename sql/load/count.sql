-- One row for each staged file of places or maxima: what it would change.
insert into file_counts
with held as (
    select 'gauge' as kind, gauge_id as id, name, latitude, longitude, elevation_m, mean_annual_mm from gauges
    union all
    select 'site', site_id, name, latitude, longitude, elevation_m, mean_annual_mm from internal.own_sites
),

redescribed as (
    select distinct file, kind, id from staged_descriptors anti join descriptors using (kind, id, name, value) where value is not null
),

compared as (
    select
        file,
        bool_and(held.id is null) as is_new,
        bool_or(
            (coalesce(staged.name, held.name), coalesce(staged.latitude, held.latitude),
                coalesce(staged.longitude, held.longitude), coalesce(staged.elevation_m, held.elevation_m),
                coalesce(staged.mean_annual_mm, held.mean_annual_mm))
            is distinct from (held.name, held.latitude, held.longitude, held.elevation_m, held.mean_annual_mm)
        ) or count(redescribed.id) > 0 as differs
    from staged_places as staged
    left join redescribed using (file, kind, id)
    left join held using (kind, id)
    where file in (select file from staged_files where kind in ('gauges', 'sites'))
    group by file, kind, id
)

select file, count(*) filter (is_new), count(*) filter (differs and not is_new), count(*) filter (not differs and not is_new), 0, 0, 0
from compared
group by file;

insert into file_counts
with compared as (
    select
        file,
        staged.depth_mm is null as is_missing,
        held.depth_mm is not null as is_held,
        staged.depth_mm != held.depth_mm
            or coalesce(staged.occurred_on, held.occurred_on) is distinct from held.occurred_on
            or coalesce(staged.step_minutes, held.step_minutes) is distinct from held.step_minutes as differs
    from merged_maxima as staged
    left join internal.maxima as held using (gauge_id, duration_minutes, water_year)
)

select
    file,
    count(*) filter (not is_missing and not is_held),
    count(*) filter (not is_missing and is_held and differs),
    count(*) filter (not is_missing and is_held and not differs),
    count(*) filter (is_missing),
    count(*) filter (is_missing and is_held),
    0
from compared
group by file;

insert into file_counts
select
    file, count(*) - count(held.geometry), count(*) filter (staged.geometry != held.geometry),
    count(*) filter (staged.geometry = held.geometry), 0, 0, 0
from staged_catchments as staged
left join catchments as held using (catchment_id)
group by file;
