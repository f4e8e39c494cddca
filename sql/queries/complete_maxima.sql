-- One row for each complete year of a gauge's record of one duration, up to a year if one is given.
select water_year, depth_mm
from annual_maxima
where gauge_id = $gauge_id and duration_hours = $hours and not tail_only and coalesce(water_year <= $as_of, true)
order by water_year;
