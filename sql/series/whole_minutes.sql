-- Readings at a regular step are timed to the minute. Tips keep their seconds, which decide the step that they fall in.
update staged_readings as readings
set "at" = date_trunc('minute', "at" + interval 29 seconds)
from (from staged_series anti join tip_series using (file, gauge_id) where has_seconds) as series
where readings.file = series.file and readings.gauge_id = series.gauge_id;
