-- One row for each place, in the order given, with the mean depth over a circle that has one annual probability.
with places as (
    select unnest($latitudes) as north, unnest($longitudes) as east
)
select sst_depth(north, (east + 540) % 360 - 180, $area_km2, $probability, $model, samples := 4096) as mm
from places;
