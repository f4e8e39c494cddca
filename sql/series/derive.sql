-- One row for each step, duration and year_to_derive of the gathered series.
insert into internal.derived_maxima by name
with durations as (
    select unnest($minutes::integer[]) as duration_minutes
),

-- A dry reading can end a year's wettest window only if that window began before the season did.
candidates as (
    select *, slot * step_minutes - span_minutes as start_minute
    from series
    where depth_nm > 0 or (month = $first_month and day(ends_at - interval 1 second) <= 9)
),

-- A multi-day total gives way to single readings of rain within it.
apart as (
    from candidates where span_minutes = step_minutes
    union all
    from candidates as total
    where span_minutes > step_minutes and not exists (
        from candidates
        where gauge_id = total.gauge_id and step_minutes = total.step_minutes and depth_nm > 0
            and slot < total.slot and slot * step_minutes > total.start_minute
    )
),

-- A window holds the readings that lie wholly inside it. So a gap adds nothing, and a multi-day total
-- counts only in windows at least as long as itself.
rolled as (
    select gauge_id, step_minutes, water_year, month, slot, ends_at, span_minutes, [/* one sum for each duration */] as sums_nm
    from apart
    window in_time as (partition by gauge_id, step_minutes order by start_minute)
),

wettest as (
    select gauge_id, step_minutes, water_year, duration_minutes, max(sum_nm) as depth_nm, arg_max(ends_at, (sum_nm, -slot)) as ends_at
    from (
        select * exclude (sums_nm), unnest(sums_nm) as sum_nm, unnest($minutes::integer[]) as duration_minutes
        from rolled
        where month between $first_month and $last_month
    )
    where span_minutes <= duration_minutes and sum_nm > 0
    group by all
),

months as (
    select
        gauge_id, step_minutes, water_year, month,
        if(depth_nm = 0, step_minutes, span_minutes) as shortest_duration,
        sum(span_minutes) as minutes, sum(depth_nm) as depth_nm, max(load_id) as load_id
    from series
    semi join years_to_derive using (gauge_id, water_year)
    where month between $first_month and $last_month
    group by all
),

covered as (
    select
        gauge_id, step_minutes, water_year, duration_minutes, month, max(load_id) as load_id,
        sum(if(shortest_duration <= duration_minutes, minutes, 0)) as minutes, sum(depth_nm) as total_nm,
        minutes_in(water_year, month, month) as calendar_minutes
    from months
    join durations on duration_minutes % step_minutes = 0
    group by all
),

-- Shares are of the calendar, so a month with no rows counts against its year.
years as (
    select
        gauge_id, step_minutes, water_year, duration_minutes, max(load_id) as load_id,
        least(sum(minutes) / minutes_in(water_year, $first_month, $last_month), 1) as year_share,
        if($last_month - $first_month = 11, sum(total_nm) / 1000000, null) as year_total_mm,
        if(count(*) <= $last_month - $first_month, 0, least(min(minutes / calendar_minutes), 1)) as least_month_share
    from covered
    group by gauge_id, step_minutes, water_year, duration_minutes
)

select years.*, coalesce(depth_nm, 0) / 1000000 as depth_mm, (ends_at - interval 1 second)::date as occurred_on
from years
left join wettest using (gauge_id, step_minutes, water_year, duration_minutes);
