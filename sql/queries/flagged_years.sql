-- One row for each gauge, doubt and duration, with the years doubted. A NULL among them stands for the whole record.
select gauge_id, flag, duration_minutes, list(water_year) as water_years
from snapshot.internal.flags
group by all;
