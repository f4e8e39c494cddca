-- One row for each loaded maximum without a step that a declaration speaks of.
create or replace temp table to_declare as
select gauge_id, duration_minutes, water_year, coalesce(duration_minutes % nullif($step_minutes, 0), 0) = 0 as fits
from internal.maxima
where step_minutes is null and coalesce(load_id = $of_load::integer, true)
    and coalesce(gauge_id = $gauge_id::varchar, true) and coalesce(duration_minutes = $minutes::integer, true);

select count(*) filter (fits), count(*) filter (not fits) from to_declare;
