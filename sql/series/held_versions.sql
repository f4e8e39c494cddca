create or replace temp view rivals as
select load_id as source, true as is_held, gauge_id, step_minutes, slot, ends_at, version
from readings
join internal.load_versions using (load_id)
where gauge_id in (select gauge_id from staged_series);
