-- One row for each of two years whose wettest windows hold the same storm, with its maximum once the storm is in only one.
-- The storm is the wetter window, and any rain within three days of it that no dry day parts from it. It belongs to the
-- year of its heaviest reading, so that all durations tend to agree. The other year takes its wettest window without it.
create or replace temp table shared_storms as
with pairs as materialized (
    select
        row_number() over () as pair, earlier.gauge_id, earlier.step_minutes, earlier.duration_minutes,
        earlier.water_year as first_year, greatest(earlier.depth_nm, later.depth_nm) as storm_nm,
        if(later.depth_nm > earlier.depth_nm, later.ends_at, earlier.ends_at) as wetter_end,
        if(later.depth_nm > earlier.depth_nm, earlier.ends_at, later.ends_at) as other_end,
        to_minutes(earlier.duration_minutes) as length
    from wettest as earlier
    join wettest as later
        on (later.gauge_id, later.step_minutes, later.duration_minutes, later.water_year)
        = (earlier.gauge_id, earlier.step_minutes, earlier.duration_minutes, earlier.water_year + 1)
    where later.ends_at < earlier.ends_at + to_minutes(earlier.duration_minutes) + interval 3 days
),

nearby as materialized (
    select *
    from (select *, unnest(range(first_year - 1, first_year + 2)) as water_year from pairs) as pairs
    join apart using (gauge_id, step_minutes, water_year)
    where water_year >= first_year or month = 11
),

spells as (
    select *, sum(follows_dry_day) over (partition by pair order by slot) as spell
    from (
        select
            *, ends_at > wetter_end - length and ends_at <= wetter_end as is_in_window,
            coalesce(start_minute - lag(slot) over (partition by pair order by slot) * step_minutes >= 1440, true)::integer as follows_dry_day
        from nearby
        where depth_nm > 0 and ends_at > wetter_end - length - interval 3 days and ends_at <= wetter_end + interval 3 days
    )
),

storms as materialized (
    select
        pair, min(slot) as first_slot, max(slot) as last_slot,
        greatest(arg_max(water_year, (depth_nm / span_minutes, -slot)) filter (is_in_window), any_value(first_year)) as own_year,
        2 * any_value(first_year) + 1 - own_year as other_year
    from (from spells qualify bool_or(is_in_window) over (partition by pair, spell))
    group by pair
    having bool_or(ends_at > other_end - length and ends_at <= other_end)
),

without_storm as (
    select pair, max(sum_nm) as depth_nm, arg_max(ends_at, (sum_nm, -slot)) as ends_at
    from (
        select *, sum(depth_nm) over (
            partition by pair order by start_minute range between greatest(duration_minutes - span_minutes, 0) preceding and current row
        ) as sum_nm
        from nearby
        join storms using (pair)
        where slot not between first_slot and last_slot
    )
    where water_year = other_year and month between first_month() and last_month() and span_minutes <= duration_minutes and sum_nm > 0
    group by pair
)

select
    gauge_id, step_minutes, duration_minutes, unnest([own_year, other_year]) as water_year,
    unnest([other_year, own_year]) as shares_storm_with, unnest([storm_nm, coalesce(depth_nm, 0)]) / 1000000 as apart_mm,
    day_of(unnest([wetter_end, ends_at])) as apart_on
from storms
join pairs using (pair)
left join without_storm using (pair);
