-- One row for each spot that a terrain raster is read at, with any elevation that it has been given.
select latitude, longitude, min(is_named)::double as is_named, median(elevation_m) as own_m
from (
    select latitude, longitude, 1 as is_named, elevation_m from gauges where latitude is not null
    union all
    select latitude, longitude, 1, elevation_m from internal.own_sites
    union all
    select latitude, longitude, 0, null from internal.grid_points
    union all
    select latitude, longitude, 0, null from catchments
)
group by all
order by all;
