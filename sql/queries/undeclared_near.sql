-- One row for the load with maxima of no declared step that has a gauge nearest to a place.
select undeclared_loads.*
from snapshot.internal.undeclared_loads
join (select distinct load_id, gauge_id from snapshot.internal.maxima where step_minutes is null and not excluded) using (load_id)
join gauges using (gauge_id)
order by great_circle_km(latitude, longitude, $latitude, $longitude) nulls last, load_id
limit 1;
