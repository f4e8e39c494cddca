-- One row for each gauge with a flagged value among the largest behind an estimate: its highest.
select points.gauge_id, points.water_year, rank, string_agg(distinct flag, ', ' order by flag) as flags, min(detail) as detail
from flagged_points($latitude, $longitude, $duration_hours, $method, $as_of) as points
join quality_flags as flags
    on flags.gauge_id = points.gauge_id and duration_hours = $duration_hours and coalesce(flags.water_year = points.water_year, true)
where flag != 'not homogeneous'
group by rank, points.gauge_id, points.water_year
qualify rank = min(rank) over (partition by points.gauge_id)
order by rank;
