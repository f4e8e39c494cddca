-- One row for each maximum of a duration, with its gauge numbered from 0 in order of id.
with maxima as not materialized (
    from snapshot.internal.usable_maxima where duration_minutes = $minutes
),

numbered as (
    select gauge_id, row_number() over (order by gauge_id) - 1 as gauge
    from maxima
    group by gauge_id
)

select gauge, water_year, depth_mm, flagged,
    coalesce(step_minutes, 'nan'::double) as step_minutes,
    coalesce(occurred_on - date '2000-01-01', 'nan'::double) as day
from maxima
join numbered using (gauge_id);
