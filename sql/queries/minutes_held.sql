select distinct duration_minutes
from snapshot.internal.maxima
semi join (from snapshot.gauges where latitude is not null) using (gauge_id)
where not excluded
order by duration_minutes;
