-- One row for each located gauge, in order of id: the design depth there, unless the gauges are too many to fit.
select gauge_id, design_depth(if(count(*) over () <= $most, latitude, null), longitude, $duration_hours, $return_period, $method)
from gauges
where latitude is not null
order by gauge_id;
