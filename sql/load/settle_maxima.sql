-- Bring internal.maxima into line with the statements, for the maxima that one load speaks of.
create or replace temp table touched as
select gauge_id, duration_minutes, water_year
from internal.maximum_statements
where load_id = $load_id;

delete from internal.maxima as held
using touched
where (held.gauge_id, held.duration_minutes, held.water_year) = (touched.gauge_id, touched.duration_minutes, touched.water_year);

insert into internal.maxima by name
with statements as (
    from internal.maximum_statements
    semi join touched using (gauge_id, duration_minutes, water_year)
),

latest as (
    select gauge_id, duration_minutes, water_year, arg_max(depth_mm, load_id) as depth_mm
    from statements
    group by all
)

-- A date belongs to its depth, so only statements of the latest depth can supply it.
select
    gauge_id, duration_minutes, water_year, depth_mm,
    arg_max(occurred_on, load_id) as occurred_on,
    arg_max(step_minutes, load_id) as step_minutes,
    max(load_id) as load_id
from statements
semi join latest using (gauge_id, duration_minutes, water_year, depth_mm)
group by all
order by duration_minutes, gauge_id, water_year;
