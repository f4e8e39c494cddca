-- One row for each gauge with usable maxima of a duration, numbered from 0 in order of id.
create or replace temp table record_gauges as
select row_number() over (order by gauge_id) - 1 as gauge, gauge_id, latitude, longitude
from snapshot.gauges
semi join (from snapshot.internal.maxima where duration_minutes = $minutes and not excluded) using (gauge_id)
where latitude is not null;

from record_gauges order by gauge;
