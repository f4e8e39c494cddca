-- One row for each maximum of a duration, with its gauge numbered as in record_gauges.
select gauge, water_year, depth_mm, flagged,
    coalesce(step_minutes, 'nan'::double) as step_minutes,
    coalesce(stands_for_years, 'nan'::double) as stands_for_years,
    coalesce(occurred_on - date '2000-01-01', 'nan'::double) as day
from snapshot.internal.usable_maxima
join record_gauges using (gauge_id)
where duration_minutes = $minutes;
