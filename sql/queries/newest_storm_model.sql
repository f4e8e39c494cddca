-- One row, with the name of the newest storm model that can answer for a catchment. It is NULL if there is none.
select arg_max(model, storm_models.load_id) as name
from storm_models
join storm_catalogues using (catalogue)
where coalesce(catchment_id = $catchment_id, true);
