-- One row for each descriptor of each spot. Points of grids and catchments count as sites, where a terrain gave their height.
from snapshot.internal.spot_descriptors
union all
select 'site', latitude, longitude, 'elevation_m', terrain_m
from snapshot.internal.terrain
anti join (from snapshot.internal.spot_descriptors where name = 'elevation_m') using (latitude, longitude)
where not is_named
order by latitude, longitude;
