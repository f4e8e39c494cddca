create or replace macro great_circle_km(latitude, longitude, other_latitude, other_longitude) as
    2 * 6371.0088 * asin(sqrt((1 - 1e-15) * (
        sin(radians(latitude - other_latitude) / 2) ** 2
        + cos(radians(latitude)) * cos(radians(other_latitude)) * sin(radians(longitude - other_longitude) / 2) ** 2
    )));

comment on macro great_circle_km is 'great_circle_km(latitude, longitude, other_latitude, other_longitude)
The great-circle distance in km between two places in decimal degrees, on a sphere, as the methods measure it.
Example: select great_circle_km(42.65, -73.75, 40.71, -74.01)';
