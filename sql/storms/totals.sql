select latitude, longitude, total_mm
from totals
join gauges using (gauge_id)
where last_day = $last_day and great_circle_km(latitude, longitude, $latitude, $longitude) <= $radius_km + 25
order by gauge_id;
