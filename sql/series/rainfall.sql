-- One row for each reading in use. It belongs to the day in which it ends, and midnight closes the day before.
select gauge_id, ends_at, span_minutes / 60 as step_hours, depth_mm, (ends_at - interval 1 second)::date as reading_day, load_id
from readings
