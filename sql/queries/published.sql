-- One row for each refit that changed an estimate, without any warming, at the stored site nearest to a place.
-- The method, duration and return period are those asked for, or else the nearest that are stored.
with site as (
    select site_id, method, great_circle_km(latitude, longitude, $latitude, $longitude) as km
    from (select distinct site_id, method, latitude, longitude from snapshot.internal.fitted_curves)
    where km <= 50
    order by method != $method, km, site_id, method
    limit 1
),

history as materialized (
    from design_rainfall_history join site using (site_id, method)
),

storm as (
    select duration_hours, return_period
    from history
    order by superseded_by is not null, abs(ln(duration_hours / $duration_hours)), abs(ln(return_period / $return_period))
    limit 1
),

behind as (
    select
        refit_id,
        list({load_id: load_id, file_name: file_name, kind: kind, was_withdrawn: withdrawn_at <= refitted_at} order by load_id) as loads
    from (select refit_id, unnest(load_ids) as load_id from snapshot.internal.causes semi join site using (site_id, method))
    join loads using (load_id)
    join refits using (refit_id)
    group by refit_id
)

select
    site_id, km, method, duration_hours, return_period, refit_id, refitted_at,
    coalesce(unadjusted_mm, depth_mm) as depth_mm,
    lag(coalesce(unadjusted_mm, depth_mm)) over (order by refit_id) as old_depth_mm,
    coalesce(reason, 'new') as reason, coalesce(loads, []) as loads
from history
join storm using (duration_hours, return_period)
join refits using (refit_id)
left join snapshot.internal.causes using (refit_id, site_id, method)
left join behind using (refit_id)
order by refit_id desc
limit $most;
