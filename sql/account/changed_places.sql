-- One row for each gauge or site whose records, position or descriptors this snapshot changed.
with touched as (
    select coalesce(gauge_id, site_id) as id from snapshot.internal.touches where snapshot = $number
)

select latitude, longitude from gauges semi join touched on id = gauge_id where latitude is not null
union all
select latitude, longitude from snapshot.internal.own_sites semi join touched on id = site_id;
