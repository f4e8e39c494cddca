create or replace macro compare_methods(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, limits := false,
    elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_compare_methods(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, return_periods: return_periods,
        as_of: as_of, limits: limits, elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table compare_methods is 'compare_methods(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, limits := false, elevation_m := NULL, mean_annual_mm := NULL)
The methods side by side: the rows of ddf_table, with depths in mm, for every method at one duration, or at all durations if that is NULL.
Example: select method, depth_mm, status from compare_methods(42.65, -73.75, 24, [100])';


create or replace macro anchored_curve(
    latitude, longitude, duration_hours, method := null, anchor_years := 100, official := null,
    return_periods := null, as_of := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_anchored_curve(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, method: method,
        anchor_years: anchor_years, official: official, return_periods: return_periods, as_of: as_of,
        elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table anchored_curve is 'anchored_curve(latitude, longitude, duration_hours, method := NULL, anchor_years := 100, official := NULL, return_periods := NULL, as_of := NULL, elevation_m := NULL, mean_annual_mm := NULL)
A more frequent curve up to anchor_years, then the curve of the method scaled to join it. Beyond the anchor, depth_mm is the method''s depth times scaling, which is the frequent depth over the method''s at the anchor. The frequent one is from L-moments (30-year records, 500 station-years), or from official, a list of [return_period, depth_mm] pairs. The status warns where scaling moves a depth by over 15%.
Example: from anchored_curve(42.65, -73.75, 24, official := [[2, 65], [10, 95], [100, 160]])';
