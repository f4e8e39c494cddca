select
    catchment_design_rainfall.* exclude (without_doubted_mm, undeclared_share), latitude, longitude, area_km2,
    without_doubted_mm, undeclared_share
from catchment_design_rainfall
join catchments using (catchment_id)
order by catchment_id, method, duration_hours, return_period
