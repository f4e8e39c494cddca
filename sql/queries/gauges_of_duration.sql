-- One row for each gauge that has a position and maxima of a duration.
select latitude, longitude
from gauges
where latitude is not null
    and gauge_id in (select gauge_id from annual_maxima where abs(duration_hours - $hours) < 0.008);
