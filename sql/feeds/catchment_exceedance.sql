select catchment_exceedance.*, latitude, longitude, area_km2
from catchment_exceedance
join catchments using (catchment_id)
order by catchment_id, model, probability desc
