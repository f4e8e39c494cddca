create or replace temp view rivals as
select file as source, false as is_held, gauge_id, step_minutes, slot, ends_at, version
from timed_readings
join staged_files using (file)
where version is not null;
