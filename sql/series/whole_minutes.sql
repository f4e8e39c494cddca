-- Readings at a regular step are timed to the minute. Tips keep their seconds, which decide the step that they fall in.
create temp table to_round as
select readings.rowid as row_id, file, gauge_id, line, "at", depth_mm, date_trunc('minute', "at" + interval 29 seconds) as rounded
from staged_readings as readings
semi join (from staged_series anti join tip_series using (file, gauge_id) where has_seconds) using (file, gauge_id);

update staged_readings set "at" = rounded from to_round where staged_readings.rowid = row_id and to_round."at" != rounded;

-- One row for each gauge of a file whose rain would be lost by that, as two of its readings would pass for a repeat.
select
    file, min(line) as line, format('gauge {} has readings of rain less than a minute apart', gauge_id) as cause,
    'To have them summed, give the depth of a tip of the bucket with --tip-mm.' as way_out,
    '[{"tip_mm": 0.2}, {"tip_mm": 0.254}]' as fixes, count(*) over () as total
from (select file, gauge_id, max(line) as line from to_round where depth_mm > 0 group by file, gauge_id, rounded having min("at") != max("at"))
group by file, gauge_id
order by file, line
limit $shown;
