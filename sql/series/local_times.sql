-- Turn local clock times into UTC. Readings of a day or more keep their local date.
create temp table local_readings as
with zoned as (
    select readings.rowid as row_id, file, gauge_id, readings.line, "at", depth_mm, zone, timezone('UTC', timezone(zone, "at")) as utc
    from staged_readings as readings
    join staged_files using (file)
    join staged_steps using (file, gauge_id)
    where zone != '' and not times_are_utc and not only_dates and coalesce(span_minutes, usual_minutes) < 1440
),

-- When the clocks go back, the time zone gives the second passing of a time.
passings as (
    select
        *, "at" - to_minutes(datediff('minute', utc - interval 1 day, timezone(zone, timezone('UTC', utc - interval 1 day)))) as earlier,
        timezone(zone, timezone('UTC', utc)) != "at" as was_skipped,
        if(arg_min(line, "at") over own <= arg_max(line, "at") over own, line, -line) as in_order,
        (file, gauge_id) in (select (file, gauge_id) from tip_series) as is_tip
    from zoned
    window own as (partition by file, gauge_id)
)

select
    row_id, file, gauge_id, line, "at", depth_mm, zone, was_skipped,
    if(
        earlier < utc and timezone(zone, timezone('UTC', earlier)) = "at"
            and if(
                is_tip, "at" = max("at") over (partition by file, gauge_id, "at"::date order by in_order),
                in_order = min(in_order) over (partition by file, gauge_id, "at")
            ),
        earlier, utc
    ) as utc
from passings;

update staged_readings set "at" = utc from local_readings where staged_readings.rowid = row_id;

-- A table with a column for each hour has a blank for the one that was skipped.
delete from staged_readings where rowid in (select row_id from local_readings where was_skipped and depth_mm is null);

insert into staged_remarks
select distinct file, format('Its times were turned from {} into UTC.', zone) from local_readings where upper(zone) != 'UTC'
union all
select file, 'Its own offsets or its format fix the clock of its times, so --timezone was not applied to it.'
from staged_files
where zone != '' and times_are_utc and kind = 'readings';

-- One row for each time that the clocks skipped, in a file that also has the time that they skipped to.
select
    file, skipped.line, format('the clocks of {} skipped {}', skipped.zone, skipped."at") as cause,
    'If the logger keeps one time all year, leave out --timezone.' as way_out, count(*) over () as total
from (from local_readings where was_skipped and depth_mm is not null) as skipped
semi join (from local_readings where not was_skipped) using (file, gauge_id, utc)
order by file, line
limit $shown;
