-- One row for each catchment, site of the user's own and located gauge, as a search offers them.
select 'catchment' as kind, catchment_id as id, coalesce(name, catchment_id) as name,
    format('{:,.1f} km²', area_km2) as detail, latitude, longitude
from catchments
union all
select 'site', site_id, coalesce(name, site_id), if(name is null, '', site_id), latitude, longitude
from snapshot.internal.own_sites
union all
(
    select 'gauge', gauge_id, coalesce(name, gauge_id), if(name is null, '', gauge_id), latitude, longitude
    from gauges
    where latitude is not null
    order by gauge_id
);
