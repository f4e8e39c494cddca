create or replace macro schaefer_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, radius_km := null,
    min_years := null, gauges_per_bin := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'schaefer', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, radius_km: radius_km, min_years: min_years,
        gauges_per_bin: gauges_per_bin, elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table schaefer_curve is 'schaefer_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, radius_km := NULL, min_years := NULL, gauges_per_bin := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The modified Schaefer curve at a place, which is a GEV whose L-CV and L-skewness follow the mean annual rainfall. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from schaefer_curve(42.65, -73.75, 24)';


create or replace macro schaefer_bins(
    latitude, longitude, duration_hours, as_of := null, radius_km := null, min_years := null,
    gauges_per_bin := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_schaefer_bins(_rarerain_arguments({
        method: 'schaefer', latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of,
        radius_km: radius_km, min_years: min_years, gauges_per_bin: gauges_per_bin, elevation_m: elevation_m,
        mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table schaefer_bins is 'schaefer_bins(latitude, longitude, duration_hours, as_of := NULL, radius_km := NULL, min_years := NULL, gauges_per_bin := NULL, elevation_m := NULL, mean_annual_mm := NULL)
One row for each bin of gauges with like mean annual rainfall in mm. cv and skew are the bin''s mean L-CV and L-skewness, and the fitted ones lie on straight lines against the log of that rainfall. A last row is for the place itself. Its independent_years is the length of a single record that would tell as much as all the gauges.
Example: from schaefer_bins(42.65, -73.75, 24)';
