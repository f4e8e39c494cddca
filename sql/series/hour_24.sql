-- Some files close each date with 00:00 where they mean 24:00. Taken as written, that hour's rain would be a day early.
create temp view clock_readings as
select (file, gauge_id) as series, file, gauge_id, line, "at" as ends_at, step_minutes, depth_mm
from timed_readings
anti join tip_series using (file, gauge_id)
where step_minutes <= 180;

-- One row for each gauge of a file that does so, as the order of its lines shows, or else its rain.
create temp table ends_dates_at_00 as
with midnights as (
    from clock_readings where ends_at::time = time '00:00'
),

last_steps as (
    select file, gauge_id, unnest([line - 1, line, line + 1]) as line, ends_at::date as day
    from clock_readings
    where (ends_at + to_minutes(step_minutes))::time = time '00:00'
),

by_order as (
    select file, gauge_id, count(*) filter (day = ends_at::date) as beside_own_date, count(*) filter (day = ends_at::date - 1) as beside_date_before
    from midnights
    join last_steps using (file, gauge_id, line)
    group by all
)

select file, gauge_id from by_order where beside_own_date > 0 and beside_date_before = 0 and beside_own_date >= (
    select count(*) / 2 from midnights where midnights.file = by_order.file and midnights.gauge_id = by_order.gauge_id
)
union
select series[1], series[2]
from wet_midnights('clock_readings')
group by series
having looks_a_day_early(count(*) filter (with_own_date), count(*) filter (with_date_before));

insert into staged_remarks
select distinct file, 'Its dates end with 00:00, which was read as 24:00 of the same date.' from ends_dates_at_00;

update staged_readings as readings
set "at" = "at" + interval 1 day
from ends_dates_at_00 as found
where readings.file = found.file and readings.gauge_id = found.gauge_id and "at"::time = time '00:00';
