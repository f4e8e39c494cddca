create or replace macro forgex_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, radius_km := null, min_years := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'forgex', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, radius_km: radius_km, min_years: min_years
    })), recursive := true);

comment on macro table forgex_curve is 'forgex_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, radius_km := NULL, min_years := NULL)
The FORGEX curve at a place: one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from forgex_curve(42.65, -73.75, 24, radius_km := 100, min_years := 30)';


create or replace macro forgex_networks(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null
) as table
    select unnest(_rarerain_forgex_networks(_rarerain_arguments({
        method: 'forgex', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, radius_km: radius_km, min_years: min_years
    })), recursive := true);

comment on macro table forgex_networks is 'forgex_networks(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL)
One row for each FORGEX network round a place, with its size, radius, mean Ne and highest netmax position. Empty where there is no curve.
Example: from forgex_networks(42.65, -73.75, 24)';


create or replace macro forgex_points(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null
) as table
    select unnest(_rarerain_forgex_points(_rarerain_arguments({
        method: 'forgex', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, radius_km: radius_km, min_years: min_years
    })), recursive := true);

comment on macro table forgex_points is 'forgex_points(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL)
One row for each pooled or netmax point that the FORGEX curve is fitted to, with its gauge and year. y is its Gumbel variate, and x its depth over the median of its gauge.
Example: from forgex_points(42.65, -73.75, 24) order by x desc limit 5';


create or replace macro forgex_segments(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null
) as table
    select unnest(_rarerain_forgex_segments(_rarerain_arguments({
        method: 'forgex', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, radius_km: radius_km, min_years: min_years
    })), recursive := true);

comment on macro table forgex_segments is 'forgex_segments(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL)
One row for each straight segment of the FORGEX curve, with its ends and gradient. The last is open to the right.
Example: from forgex_segments(42.65, -73.75, 24)';
