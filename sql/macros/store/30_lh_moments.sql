create or replace macro lh_moments_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, min_years := null,
    station_years := null, eta := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, min_years: min_years, station_years: station_years, eta: eta,
        elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table lh_moments_curve is 'lh_moments_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The regional LH-moment curve at a place: one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from lh_moments_curve(42.65, -73.75, 24, min_years := 30)';


create or replace macro lh_moments_region(
    latitude, longitude, duration_hours, as_of := null, min_years := null, station_years := null, eta := null
) as table
    select unnest(_rarerain_lh_moments_region(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, min_years: min_years, station_years: station_years, eta: eta
    })), recursive := true);

comment on macro table lh_moments_region is 'lh_moments_region(latitude, longitude, duration_hours, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL)
One row for each gauge in the region of influence of a place, nearest first, with its weight and LH-moment ratios.
Example: from lh_moments_region(42.65, -73.75, 24, min_years := 30)';
