-- One row for each gauge with a say in the estimate at a place, at the duration held that is nearest to one.
with held as (
    select arg_min(duration_hours, abs(ln(duration_hours / $duration_hours))) as duration_hours from annual_maxima
),

weights as materialized (
    select unnest(_rarerain_gauge_weights(_rarerain_arguments({
        latitude: $latitude, longitude: $longitude, duration_hours: duration_hours, method: $method, as_of: $as_of
    })), recursive := true)
    from held
),

records as (
    select
        gauge_id, duration_hours, count(*) as years, min(water_year) as first_year, max(water_year) as last_year,
        median(depth_mm) filter (not tail_only) as median_mm, max(depth_mm) as largest_mm,
        arg_max(water_year, (depth_mm, water_year)) as largest_year
    from annual_maxima
    semi join held using (duration_hours)
    semi join weights using (gauge_id)
    where water_year <= coalesce($as_of, 9999)
    group by all
)

select
    *, great_circle_km(latitude, longitude, $latitude, $longitude) as km,
    gauge_id in (select gauge_id from snapshot.internal.findings where state = 'doubted') as is_doubted
from weights
join gauges using (gauge_id)
join records using (gauge_id)
order by abs(index_weight) + growth_weight desc, km, gauge_id;
