-- A dry reading can end a year's wettest window only if that window began before the season did.
create or replace temp table apart as
select * exclude (load_id), slot * step_minutes - span_minutes as start_minute
from series
where depth_nm > 0 or (month = first_month() and day(ends_at - interval 1 second) <= 9);

-- A multi-day total gives way to single readings of rain within it.
delete from apart
where rowid in (
    select total.rowid
    from apart as total
    semi join apart as inside
        on inside.gauge_id = total.gauge_id and inside.step_minutes = total.step_minutes and inside.depth_nm > 0
        and inside.slot < total.slot and inside.slot * inside.step_minutes > total.start_minute
    where total.span_minutes > total.step_minutes
);

-- The first of equal windows counts. A year has under 2^20 slots, and one number ranks faster than a pair.
create or replace temp macro wettest_of(sum_nm, slot, ends_at) as
    {'depth_nm': max(sum_nm), 'ends_at': arg_max(ends_at, if(sum_nm > 1::bigint << 42, 1::bigint << 42, sum_nm) * (1 << 20) - slot)};

-- One row for each step, duration and year that had rain. A window holds the readings that lie wholly inside it.
-- So a gap adds nothing, and a multi-day total counts only in windows at least as long as itself.
create or replace temp table wettest as
with rolled as (
    select gauge_id, step_minutes, water_year, month, slot, ends_at, /* one sum for each duration */
    from apart
    window in_time as (partition by gauge_id, step_minutes order by start_minute)
),

by_year as (
    select gauge_id, step_minutes, water_year, [/* the wettest of each sum */] as windows
    from rolled
    where month between first_month() and last_month()
    group by all
)

from (select * exclude (windows), unnest($minutes::integer[]) as duration_minutes, unnest(windows, recursive := true) from by_year)
where depth_nm > 0;
