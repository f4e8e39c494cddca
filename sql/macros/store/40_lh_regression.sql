create or replace macro lh_regression_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, min_years := null,
    station_years := null, eta := null, regression_gauges := null, descriptors := null, elevation_m := null,
    mean_annual_mm := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'lh_regression', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, min_years: min_years, station_years: station_years, eta: eta,
        regression_gauges: regression_gauges, descriptors: descriptors, elevation_m: elevation_m,
        mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table lh_regression_curve is 'lh_regression_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL, regression_gauges := NULL, descriptors := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The LH-moment regression curve at a place, which is a GEV whose LH-CV and LH-skewness are predicted from descriptors such as elevation. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from lh_regression_curve(42.65, -73.75, 24, min_years := 30, descriptors := [''elevation_m''])';


create or replace macro lh_regression_fit(
    latitude, longitude, duration_hours, as_of := null, min_years := null, station_years := null, eta := null,
    regression_gauges := null, descriptors := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_lh_regression_fit(_rarerain_arguments({
        method: 'lh_regression', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, min_years: min_years, station_years: station_years, eta: eta,
        regression_gauges: regression_gauges, descriptors: descriptors, elevation_m: elevation_m,
        mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table lh_regression_fit is 'lh_regression_fit(latitude, longitude, duration_hours, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL, regression_gauges := NULL, descriptors := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The regressions behind lh_regression_curve, by Bayesian generalised least squares. There is one row for each ratio, LH-CV or LH-skewness, and each descriptor used. It gives the ratio predicted at the place, with its variances and pseudo R2. It then gives the descriptor''s value, whether that was kriged, and the slope of the ratio on it. Slopes on mean annual rainfall are for its log.
Example: from lh_regression_fit(42.65, -73.75, 24, min_years := 30)';
