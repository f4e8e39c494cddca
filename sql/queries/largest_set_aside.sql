-- One row for each reason and year, with the largest of a gauge's readings, or maxima of a duration, that was set aside.
select reason, water_year, max(depth_mm) as depth_mm
from set_aside
where gauge_id = $gauge_id and depth_mm > 0 and (kind = 'reading' or duration_hours = $hours)
group by all
order by all;
