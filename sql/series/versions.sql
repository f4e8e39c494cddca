-- An agency's checked record wins over its unchecked one, over the whole of the time that it covers, whichever is loaded
-- first. `rivals` has the readings of a known version that the staged ones are set against.
create or replace temp table outranked as
with covered as (
    select gauge_id, step_minutes, version, min(ends_at) as first_end, max(ends_at) as last_end
    from rivals
    group by gauge_id, step_minutes, version, source
)

select readings.rowid as row_id, file
from staged_readings as readings
join staged_files as own using (file)
semi join covered
    on covered.gauge_id = readings.gauge_id and covered.step_minutes = least(span_minutes, 1440) and covered.version > own.version
    and "at" between first_end and last_end;

delete from staged_readings where rowid in (select row_id from outranked);

insert into file_counts by name
select file, 0 as rows_added, 0 as rows_revised, count(*) as rows_unchanged, 0 as rows_missing from outranked group by file;

insert into staged_remarks
select file, format('{:,} of its readings were left out, as the agency''s checked version of that time is loaded.', count(*))
from outranked
group by file;

-- A held reading that the checked version has dropped is taken out.
insert into staged_readings by name
select file, 0 as line, gauge_id, ends_at as "at", rivals.step_minutes as span_minutes, true as rejected
from rivals
join (
    select file, gauge_id, step_minutes, version as own_version, min(ends_at) as first_end, max(ends_at) as last_end
    from timed_readings
    join staged_files using (file)
    where version is not null
    group by all
) using (gauge_id, step_minutes)
anti join timed_readings using (gauge_id, step_minutes, slot)
where is_held and version < own_version and ends_at between first_end and last_end;
