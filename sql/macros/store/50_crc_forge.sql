create or replace macro crc_forge_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, radius_km := null,
    min_years := null, dependence := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'crc_forge', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, radius_km: radius_km, min_years: min_years,
        dependence: dependence, elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table crc_forge_curve is 'crc_forge_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, radius_km := NULL, min_years := NULL, dependence := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The CRC-FORGE curve at a place, which is a GEV fitted to the largest separate storms in ever wider networks of gauges. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from crc_forge_curve(42.65, -73.75, 24, dependence := ''dales_reed'')';


create or replace macro crc_forge_points(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null, dependence := null
) as table
    select unnest(_rarerain_crc_forge_points(_rarerain_arguments({
        method: 'crc_forge', latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of,
        radius_km: radius_km, min_years: min_years, dependence: dependence
    })), recursive := true);

comment on macro table crc_forge_points is 'crc_forge_points(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, dependence := NULL)
One row for each of the six largest storms of each CRC-FORGE network, with the effective station-years that it is plotted on and the network''s mean correlation. y is its Gumbel variate, and x is its depth over the mean of its gauge.
Example: from crc_forge_points(42.65, -73.75, 24)';
