select years, record, water_year, depth_mm
from internal.maxima
join untested using (gauge_id, duration_minutes)
where not excluded and stands_for_years is null
order by record, water_year;
