select quality_flags.*, latitude, longitude
from quality_flags
join gauges using (gauge_id)
order by all
