-- One row for each gauge with ten complete years of a duration: its position, if it has one, and its median in mm.
with medians as (
    select gauge_id, median(depth_mm) as mm
    from annual_maxima
    where duration_hours = $hours and not tail_only and coalesce(water_year <= $as_of, true)
    group by all
    having count(*) >= 10
)
select latitude, longitude, mm
from medians
join gauges using (gauge_id);
