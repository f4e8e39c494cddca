-- Where nearly every step has a row, it is the empty cells that stand for no rain. Elsewhere they mark what is missing.
create temp table dry_cells as
select readings.rowid as row_id, file
from staged_readings as readings
semi join (
    select file, gauge_id
    from staged_series
    semi join (from to_fill where has_blanks) using (file, gauge_id)
    left join (select file, gauge_id, sum(steps) as absent from dry_runs group by all) using (file, gauge_id)
    where coalesce(absent, 0) < wet
) using (file, gauge_id)
where is_empty;

update staged_readings set depth_mm = 0 where rowid in (select row_id from dry_cells);

insert into staged_readings by name
select file, line, gauge_id, last_dry_at - to_minutes(unnest(range(steps)) * step_minutes) as "at", step_minutes as span_minutes, 0 as depth_mm
from dry_runs
where not is_too_long;

update staged_series as series
set readings = readings + filled
from (select file, gauge_id, sum(steps) as filled from dry_runs where not is_too_long group by all) as runs
where series.file = runs.file and series.gauge_id = runs.gauge_id;

insert into staged_remarks
select file, format('A zero was filled in for {} with no row or an empty cell.', counted(sum(steps), 'step'))
from (select file, steps from dry_runs where not is_too_long union all select file, 1 from dry_cells)
group by file
union all
select file, format('Gaps of over a year, such as that before line {}, were taken as missing and not as dry.', min(line))
from dry_runs
where is_too_long
group by file;

insert into staged_remarks
select distinct file, 'No step lacks a row and no cell is empty, so none was taken as dry. Cells such as NA stay missing.'
from to_fill
semi join (from staged_files where is_plain_table and absent_is_dry) using (file)
anti join dry_runs using (file)
anti join dry_cells using (file);
