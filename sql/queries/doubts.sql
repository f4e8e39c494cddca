-- One sentence for each flagged value among the largest behind an estimate.
select format(
    'the {} value of gauge {} ranks {} among the points behind this estimate, and is flagged ({}). {}',
    points.water_year, points.gauge_id, rank, string_agg(distinct flag, ', '), min(detail)
)
from flagged_points($latitude, $longitude, $duration_hours, $method, $as_of) as points
join quality_flags as flags
    on flags.gauge_id = points.gauge_id and duration_hours = $duration_hours and coalesce(flags.water_year = points.water_year, true)
group by rank, points.gauge_id, points.water_year
order by rank;
