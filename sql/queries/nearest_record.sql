-- One row for the nearest gauge with ten wet, complete years of a duration, with those maxima in ascending order.
select gauge_id, great_circle_km(latitude, longitude, $latitude, $longitude) as km, list(depth_mm order by depth_mm) as depths_mm
from annual_maxima
join gauges using (gauge_id)
where abs(duration_hours - $hours) < 0.008 and water_year <= coalesce($as_of, 9999) and depth_mm > 0 and not tail_only
group by gauge_id, latitude, longitude
having count(*) >= 10 and km <= 200
order by km, gauge_id
limit 1;
