select quality_flags.* exclude (first_day, last_day), latitude, longitude, first_day, last_day
from quality_flags
join gauges using (gauge_id)
order by all
