-- One row for each located gauge, with a design depth there unless they are too many to fit.
select
    gauge_id, name, latitude, longitude,
    design_depth(if(count(*) over () <= $most, latitude, null), longitude, $duration_hours, $return_period, $method)
from gauges
where latitude is not null
order by gauge_id;
