-- A year in which the step changes is whole at neither. So readings are summed into the shortest step that holds
-- both kinds, wherever that step has none of its own. The sums keep to the clock of the coarser readings.
insert into series by name
with steps as (
    select gauge_id, water_year, step_minutes, mode(epoch(ends_at)::bigint // 60 % step_minutes order by slot) as clock_minutes
    from series
    group by all
),

targets as (
    select gauge_id, water_year, lcm(fine.step_minutes, coarse.step_minutes)::integer as target,
        arg_max(coarse.clock_minutes, coarse.step_minutes) as clock_minutes
    from steps as fine
    join steps as coarse using (gauge_id, water_year)
    where fine.step_minutes < coarse.step_minutes
    group by all
),

sums as (
    select
        gauge_id, target, step_minutes,
        make_timestamp(60000000 * (ceil((epoch(ends_at) / 60 - clock_minutes) / target)::bigint * target + clock_minutes)) as sum_ends_at,
        sum(span_minutes) as minutes, sum(depth_nm)::bigint as depth_nm, max(load_id) as load_id
    from series
    join targets using (gauge_id, water_year)
    where step_minutes < target and target % step_minutes = 0
    group by all
),

best as (
    select
        gauge_id, target as step_minutes, slot_of(sum_ends_at, target) as slot, sum_ends_at as ends_at, target as span_minutes,
        load_id, depth_nm, year_of(sum_ends_at) as water_year, months_since_year_0(sum_ends_at) % 12 as month
    from sums
    where minutes >= 0.9 * target or depth_nm > 0
    qualify row_number() over (partition by gauge_id, target, slot_of(sum_ends_at, target) order by minutes desc, depth_nm desc, sum_ends_at) = 1
)

from best anti join series using (gauge_id, step_minutes, slot);
