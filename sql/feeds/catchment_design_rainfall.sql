select catchment_design_rainfall.*, latitude, longitude, area_km2
from catchment_design_rainfall
join catchments using (catchment_id)
order by catchment_id, method, duration_hours, return_period
