-- One row for each of the six gauges nearest to one, within 75 km, that share some of its years of a duration.
select other.gauge_id, great_circle_km(own.latitude, own.longitude, other.latitude, other.longitude) as km
from gauges as own, gauges as other
where own.gauge_id = $gauge_id and other.gauge_id != $gauge_id and km <= 75 and other.gauge_id in (
    select gauge_id from annual_maxima
    where duration_hours = $duration_hours and water_year between $first_year and $last_year
    group by gauge_id
    having count(*) >= ($last_year - $first_year + 1) / 4
)
order by km, other.gauge_id
limit 6;
