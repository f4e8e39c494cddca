-- A dry reading can end a year's wettest window only if that window began before the season did.
create or replace temp view candidates as
select *, slot * step_minutes - span_minutes as start_minute
from series
where depth_nm > 0 or (month = first_month() and day(ends_at - interval 1 second) <= 9);

-- A multi-day total gives way to single readings of rain within it.
create or replace temp table apart as
from candidates where span_minutes = step_minutes
union all
from candidates as total
where span_minutes > step_minutes and not exists (
    from candidates
    where gauge_id = total.gauge_id and step_minutes = total.step_minutes and depth_nm > 0
        and slot < total.slot and slot * step_minutes > total.start_minute
);

-- One row for each step, duration and year that had rain. A window holds the readings that lie wholly inside it.
-- So a gap adds nothing, and a multi-day total counts only in windows at least as long as itself.
create or replace temp table wettest as
with rolled as (
    select gauge_id, step_minutes, water_year, month, slot, ends_at, span_minutes, [/* one sum for each duration */] as sums_nm
    from apart
    window in_time as (partition by gauge_id, step_minutes order by start_minute)
)

select gauge_id, step_minutes, water_year, duration_minutes, max(sum_nm) as depth_nm, arg_max(ends_at, (sum_nm, -slot)) as ends_at
from (
    select * exclude (sums_nm), unnest(sums_nm) as sum_nm, unnest($minutes::integer[]) as duration_minutes
    from rolled
    where month between first_month() and last_month()
)
where span_minutes <= duration_minutes and sum_nm > 0
group by all;
