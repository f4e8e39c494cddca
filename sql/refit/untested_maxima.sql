select years, record, water_year, depth_mm
from internal.maxima
join untested using (gauge_id, duration_minutes)
where not excluded
order by record, water_year;
