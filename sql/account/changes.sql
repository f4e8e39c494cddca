-- One row for each maximum that the load adds, revises or takes away, beside its gauge's median until now.
create or replace temp table changed_maxima as
with earlier as (
    from maxima_before semi join spoken_of using (gauge_id)
),

later as (
    from internal.maxima
    semi join spoken_of using (gauge_id)
    where not excluded or list_contains($load_ids::integer[], load_id)
),

usual as (
    select gauge_id, duration_minutes, median(depth_mm) as median_mm
    from earlier
    group by all
    having count(*) >= 5 and median_mm > 0
)

select gauge_id, duration_minutes, water_year, later.depth_mm, earlier.depth_mm as old_mm, occurred_on, median_mm, excluded
from later
full join earlier using (gauge_id, duration_minutes, water_year)
left join usual using (gauge_id, duration_minutes)
where later.depth_mm is distinct from earlier.depth_mm;

-- One row for each gauge that the load speaks of.
create or replace temp table gauges_named as
select gauge_id from spoken_of where load_id is not null
union
select gauge_id from internal.gauge_statements where list_contains($load_ids::integer[], load_id);

-- One row, on those changes as a whole.
select
    (select count(*) from gauges_named) as gauges,
    count(*) filter (old_mm is null) as added,
    count(old_mm + depth_mm) as revised,
    count(*) filter (depth_mm is null) as removed,
    min(water_year) as first_year,
    max(water_year) as last_year,
    count(distinct gauge_id) filter (depth_mm / median_mm is not null) as gauges_known,
    count(distinct gauge_id) filter (median_mm is null) as gauges_new,
    count(distinct gauge_id) filter (depth_mm > 2 * median_mm) as gauges_soaked,
    median(depth_mm / median_mm) as typical_ratio,
    likely_unit(typical_ratio) as unit,
    median(depth_mm / nullif(old_mm, 0)) as revised_ratio,
    arg_max(
        struct_pack(gauge_id, duration_minutes, water_year, depth_mm, occurred_on, median_mm),
        (depth_mm / median_mm, gauge_id)
    ) filter (depth_mm / median_mm is not null) as largest
from changed_maxima;
