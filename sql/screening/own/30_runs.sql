-- Doubts that show in one wet reading beside the next: running totals, stuck values, and the source's own.
create or replace temp table wet as
select
    gauge_id, step_minutes, slot, month, day, depth_mm, load_id,
    if(slot = lag(slot) over in_time + 1, lag(depth_mm) over in_time, null) as before_mm
from record
where depth_mm > 0
window in_time as (partition by gauge_id, step_minutes order by slot);

-- A file that is mostly running totals is refused. This finds the months of one that is not.
insert into internal.stretches by name
with by_month as (
    select
        gauge_id, step_minutes, month, min(day) as first_day, max(day) as last_day,
        max(load_id) as load_id, count(*) as wet, count(*) filter (depth_mm > before_mm) as rises,
        count(*) filter (depth_mm = before_mm) as holds, count(*) filter (depth_mm < before_mm) as drops
    from wet
    group by all
),

running as (
    select *, month - row_number() over (partition by gauge_id, step_minutes order by month) as run
    from by_month
    where looks_running(wet, rises, holds, drops)
)

select
    gauge_id, 'running totals' as flag, min(first_day) as first_day, max(last_day) as last_day, max(load_id) as load_id,
    'The depths rise and hold but seldom fall. Load these readings again with --cumulative.' as detail
from running
group by gauge_id, step_minutes, run
having sum(rises) >= 4;

-- A run is stuck if that many equal readings would come by chance in under one record in 10,000. The chance of each
-- is its depth's share of the gauge's other wet readings. Rain is steadier from hour to hour than from day to day.
insert into internal.stretches by name
with holding as (
    select *, slot - row_number() over (partition by gauge_id, step_minutes order by slot) as run
    from wet
    where depth_mm = before_mm
),

runs as (
    select
        gauge_id, step_minutes, depth_mm, count(*) + 1 as length, max(load_id) as load_id,
        min(day) - (step_minutes = 1440)::integer as first_day, max(day) as last_day
    from holding
    group by gauge_id, step_minutes, depth_mm, run
    having length >= 3 and length * depth_mm >= 10
),

weighed as (
    select
        runs.*, wet_readings,
        greatest((n - sum(length) over (partition by gauge_id, step_minutes, runs.depth_mm) + 1) / wet_readings, 0.001) as share
    from runs
    join (
        select *, minutes as step_minutes, sum(n) over (partition by gauge_id, minutes) as wet_readings from tally
    ) using (gauge_id, step_minutes, depth_mm)
)

select
    gauge_id, 'stuck value' as flag, first_day, last_day, load_id,
    format('{} readings in a row are each {:g} mm.', length, depth_mm) as detail
from weighed as own
where ln(wet_readings) + if(step_minutes = 1440, length, length / 3) * ln(least(share, 0.5)) < ln(1e-4)
    and not exists (
        from internal.stretches as other
        where other.gauge_id = own.gauge_id and flag = 'running totals' and own.first_day <= other.last_day and own.last_day >= other.first_day
    );

insert into internal.stretches by name
select
    gauge_id, 'repeated value' as flag, day as first_day, day as last_day, max(load_id) as load_id,
    format('{:g} mm is read {} times, far more often than depths near it. It may be a code for a missing value.', depth_mm, n) as detail
from wet
join (select *, minutes as step_minutes from repeated where not is_code) using (gauge_id, step_minutes, depth_mm)
group by gauge_id, day, depth_mm, n;

insert into internal.stretches by name
with marked as (
    select gauge_id, day, max(depth_mm) as depth_mm, max(load_id) as load_id,
        day - (row_number() over (partition by gauge_id order by day))::integer as run
    from record
    where suspect
    group by gauge_id, day
)

select
    gauge_id, 'marked as suspect' as flag, min(day) as first_day, max(day) as last_day, max(load_id) as load_id,
    format('The source marks readings of up to {:g} mm as suspect.', max(depth_mm)) as detail
from marked
group by gauge_id, run;

-- `load` mends a file that shows this. Here are those too short to show it, or loaded by an earlier release.
create or replace temp view clock_record as
select gauge_id as series, ends_at, step_minutes, depth_mm from record;

insert into internal.stretches by name
select
    gauge_id, 'midnight misdated' as flag, min(day) as first_day, max(day) as last_day, max(load_id) as load_id,
    'Rain at 00:00 follows on from that at the end of the same date, as if it meant 24:00. Load the readings in one file, with --again.' as detail
from record
where step_minutes <= 180 and gauge_id in (
    select series
    from wet_midnights('clock_record')
    group by series
    having looks_a_day_early(count(*) filter (with_own_date), count(*) filter (with_date_before))
)
group by gauge_id;
