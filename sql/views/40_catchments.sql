-- One row for each catchment. A later one with the same id replaces it.
create or replace view catchments as
select catchment_id, name, latitude, longitude, area_km2, geometry, load_id
from internal.catchment_statements
semi join internal.standing_loads using (load_id)
qualify load_id = max(load_id) over (partition by catchment_id);

-- One row for each catchment, method, duration and return period, as of the last refit.
create or replace view catchment_design_rainfall as
select * exclude (variant) from internal.catchment_estimates;
