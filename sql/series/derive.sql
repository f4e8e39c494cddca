-- One row for each step, duration and year_to_derive of the gathered series.
insert into internal.derived_maxima by name
with durations as (
    select unnest($minutes::integer[]) as duration_minutes
),

months as (
    select
        gauge_id, step_minutes, water_year, month,
        if(depth_nm = 0, step_minutes, span_minutes) as shortest_duration,
        sum(span_minutes) as minutes, sum(depth_nm) as depth_nm, max(load_id) as load_id,
        minutes_in(water_year, month, month) as calendar_minutes
    from series
    semi join years_to_derive using (gauge_id, water_year)
    where month between first_month() and last_month()
    group by gauge_id, step_minutes, water_year, month, shortest_duration
),

covered as (
    select
        gauge_id, step_minutes, water_year, duration_minutes, month, max(load_id) as load_id,
        sum(if(shortest_duration <= duration_minutes, minutes, 0)) as minutes, sum(depth_nm) as total_nm, calendar_minutes
    from months
    join durations on duration_minutes % step_minutes = 0
        and (duration_minutes = step_minutes or list_contains($for_all_steps::integer[], duration_minutes))
    group by all
),

-- Shares are of the calendar, so a month with no rows counts against its year.
years as (
    select
        gauge_id, step_minutes, water_year, duration_minutes, max(load_id) as load_id,
        least(sum(minutes) / minutes_in(water_year, first_month(), last_month()), 1) as year_share,
        if(last_month() - first_month() = 11, sum(total_nm) / 1000000, null) as year_total_mm,
        if(count(*) <= last_month() - first_month(), 0, least(min(minutes / calendar_minutes), 1)) as least_month_share
    from covered
    group by gauge_id, step_minutes, water_year, duration_minutes
)

select years.*, coalesce(depth_nm, 0) / 1000000 as depth_mm, day_of(ends_at) as occurred_on, shares_storm_with, apart_mm, apart_on
from years
left join wettest using (gauge_id, step_minutes, water_year, duration_minutes)
left join shared_storms using (gauge_id, step_minutes, water_year, duration_minutes);
