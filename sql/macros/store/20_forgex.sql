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
The FORGEX curve at a place (Reed, Faulkner and Stewart 1999), which uses the nearest gauges for common storms and wider networks for rarer ones. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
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
The FORGEX curve at a place, with the dependence between gauges measured from their own maxima. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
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
One row for each FORGEX network round a place, with its gauges and its radius in km. mean_ne is its effective number of independent gauges (Reed et al. 1999, equation 6), and top_y is the Gumbel variate at which its largest value is plotted. It is empty where there is no curve.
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
One row for each point that the FORGEX curve is fitted to, with its gauge and year. A pooled point is one gauge''s annual maximum, and a netmax point is the largest in a whole network that year. y is its Gumbel variate, and x its depth over the median of its gauge. depth_mm includes any sliding factor.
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
One row for each straight segment of the FORGEX curve (Reed et al. 1999, equation 4), before the durations are made to agree. y is the Gumbel variate, x is the growth factor, and gradient is the rise in x for a unit of y. The last segment is open to the right.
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
One row for each FORGEX network and each of several rarities, with its effective number of independent gauges, Ne. observed_ne is what its own maxima show, uk_ne is from the UK model (Reed et al. 1999, equation 6), and local_ne is what forgex_local uses.
Example: from forgex_dependence(42.65, -73.75, 24)';
