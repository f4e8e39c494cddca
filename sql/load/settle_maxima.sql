-- Bring internal.maxima into line with the standing statements, for the maxima that one load speaks of.
create or replace temp table spoken_of as
select gauge_id, duration_minutes, water_year
from internal.maximum_statements
where load_id = $load_id;

create or replace temp table settled as
with statements as (
    from internal.maximum_statements
    semi join spoken_of using (gauge_id, duration_minutes, water_year)
    semi join internal.standing_loads using (load_id)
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
group by all;

insert into internal.touches by name
select
    $snapshot as snapshot, timezone('UTC', now()) as touched_at, $load_id as load_id, gauge_id,
    case when count(held.depth_mm) = 0 then min(water_year) end as first_year_added
from (from internal.maxima semi join spoken_of using (gauge_id, duration_minutes, water_year)) as held
full join settled using (gauge_id, duration_minutes, water_year)
where (held.depth_mm, held.occurred_on, held.step_minutes)
    is distinct from (settled.depth_mm, settled.occurred_on, settled.step_minutes)
group by gauge_id;

delete from internal.maxima as held
using spoken_of
where held.gauge_id = spoken_of.gauge_id
    and held.duration_minutes = spoken_of.duration_minutes
    and held.water_year = spoken_of.water_year;

insert into internal.maxima by name
from settled
order by duration_minutes, gauge_id, water_year;
