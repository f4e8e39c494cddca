-- One row for each gauge with maxima of a duration, in the order that record_maxima numbers them.
select gauge_id, latitude, longitude
from snapshot.gauges
semi join (from snapshot.internal.usable_maxima where duration_minutes = $minutes) using (gauge_id)
order by gauge_id;
