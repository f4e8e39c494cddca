-- One row for each gauge, duration and year, but for those that are excluded or set aside.
-- `tail_only` marks the large storm of an incomplete year, which would bias a mean or a median.
create or replace view annual_maxima as
select
    gauge_id,
    duration_minutes / 60 as duration_hours,
    water_year,
    depth_mm,
    occurred_on,
    step_minutes / 60 as step_hours,
    load_id,
    stands_for_years is not null as tail_only
from internal.maxima
where not excluded;

-- One row for each loaded maximum that a later load replaced, or blanked.
create or replace view revisions as
select
    gauge_id,
    duration_minutes / 60 as duration_hours,
    water_year,
    lag(depth_mm) over loaded as old_depth_mm,
    depth_mm as new_depth_mm,
    lag(load_id) over loaded as old_load_id,
    load_id
from internal.maximum_statements
semi join internal.standing_loads using (load_id)
window loaded as (partition by gauge_id, duration_minutes, water_year order by load_id)
qualify old_depth_mm is not null and old_depth_mm is distinct from new_depth_mm;

-- One row for each maximum that the methods may use, and whether a quality flag doubts it.
create or replace view internal.usable_maxima as
select maxima.*, value_flags.gauge_id is not null or record_flags.gauge_id is not null as flagged
from internal.maxima
semi join (from gauges where latitude is not null) using (gauge_id)
left join (select distinct gauge_id, duration_minutes, water_year from internal.flags) as value_flags
    using (gauge_id, duration_minutes, water_year)
left join (select distinct gauge_id, duration_minutes from internal.flags where water_year is null) as record_flags
    using (gauge_id, duration_minutes)
where not excluded;
