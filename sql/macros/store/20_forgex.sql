create or replace macro forgex_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, radius_km := null,
    min_years := null, netmax := null, elevation_m := null, mean_annual_mm := null,
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'forgex', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, radius_km: radius_km, min_years: min_years, netmax: netmax,
        elevation_m: elevation_m, mean_annual_mm: mean_annual_mm,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_curve is 'forgex_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, radius_km := NULL, min_years := NULL, netmax := NULL, elevation_m := NULL, mean_annual_mm := NULL, elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
The FORGEX curve at a place: one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from forgex_curve(42.65, -73.75, 24, radius_km := 100, min_years := 30)';


create or replace macro forgex_local_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, radius_km := null,
    min_years := null, netmax := null, elevation_m := null, mean_annual_mm := null,
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'forgex_local', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, radius_km: radius_km, min_years: min_years, netmax: netmax,
        elevation_m: elevation_m, mean_annual_mm: mean_annual_mm,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_local_curve is 'forgex_local_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, radius_km := NULL, min_years := NULL, netmax := NULL, elevation_m := NULL, mean_annual_mm := NULL, elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
The locally calibrated FORGEX curve at a place: one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from forgex_local_curve(42.65, -73.75, 24)';


create or replace macro forgex_networks(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null, netmax := null,
    method := 'forgex',
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_forgex_networks(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of,
        radius_km: radius_km, min_years: min_years, netmax: netmax, method: method,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_networks is 'forgex_networks(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, netmax := NULL, method := ''forgex'', elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
One row for each FORGEX network round a place, with its size, radius, mean Ne and highest netmax position. Empty where there is no curve.
Example: from forgex_networks(42.65, -73.75, 24)';


create or replace macro forgex_points(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null, netmax := null,
    method := 'forgex',
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_forgex_points(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of,
        radius_km: radius_km, min_years: min_years, netmax: netmax, method: method,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_points is 'forgex_points(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, netmax := NULL, method := ''forgex'', elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
One row for each pooled or netmax point that the FORGEX curve is fitted to, with its gauge and year. y is its Gumbel variate, and x its depth over the median of its gauge. depth_mm includes any sliding factor.
Example: from forgex_points(42.65, -73.75, 24) order by x desc limit 5';


create or replace macro forgex_segments(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null, netmax := null,
    method := 'forgex',
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_forgex_segments(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of,
        radius_km: radius_km, min_years: min_years, netmax: netmax, method: method,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_segments is 'forgex_segments(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, netmax := NULL, method := ''forgex'', elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
One row for each straight segment of the FORGEX curve, with its ends and gradient, before durations are reconciled. The last is open to the right.
Example: from forgex_segments(42.65, -73.75, 24)';


create or replace macro forgex_dependence(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null,
    elongation := null, orientation_degrees := null, alike_in := null
) as table
    select unnest(_rarerain_forgex_dependence(_rarerain_arguments({
        method: 'forgex_local', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, radius_km: radius_km, min_years: min_years,
        elongation: elongation, orientation_degrees: orientation_degrees, alike_in: alike_in
    })), recursive := true);

comment on macro table forgex_dependence is 'forgex_dependence(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, elongation := NULL, orientation_degrees := NULL, alike_in := NULL)
The effective number of gauges in each FORGEX network at several rarities: as observed, by the UK model, and as forgex_local calibrates it.
Example: from forgex_dependence(42.65, -73.75, 24)';
