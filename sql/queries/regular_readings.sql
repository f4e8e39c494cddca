-- One row for each reading of one step at some gauges. `slot` counts days or hours from 1970.
select
    gauge, depth_mm,
    floor((epoch(ends_at) - 1) / (3600 * $step_hours))::bigint as slot
from rainfall
join (select unnest($ids::varchar[]) as gauge_id, unnest(range(len($ids::varchar[]))) as gauge) using (gauge_id)
where step_hours = $step_hours and depth_mm is not null and not _rarerain_excluded(rainfall.gauge_id, reading_day);
