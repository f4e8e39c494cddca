-- One row for each gauge round a place that reported on every day of a storm.
select latitude, longitude, sum(depth_mm) as total_mm
from _rarerain_days() as days
join gauges using (gauge_id)
where reading_day between $last_day::date - ($days::integer - 1) and $last_day::date
    and great_circle_km(latitude, longitude, $latitude, $longitude) <= $radius_km + 25
    and not _rarerain_excluded(days.gauge_id, reading_day)
group by gauge_id, latitude, longitude
having count(*) = $days
order by gauge_id;
