create or replace macro lh_moments_curve(
    latitude, longitude, duration_hours, return_periods := null, as_of := null, min_years := null,
    station_years := null, eta := null, max_station_years := null, elevation_m := null, mean_annual_mm := null
) as table
    select unnest(_rarerain_curve(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        return_periods: return_periods, as_of: as_of, min_years: min_years, station_years: station_years, eta: eta,
        max_station_years: max_station_years, elevation_m: elevation_m, mean_annual_mm: mean_annual_mm
    })), recursive := true);

comment on macro table lh_moments_curve is 'lh_moments_curve(latitude, longitude, duration_hours, return_periods := NULL, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL, max_station_years := NULL, elevation_m := NULL, mean_annual_mm := NULL)
The regional LH-moment curve at a place, which is a GEV with the mean LH-CV and LH-skewness of the nearest long records. There is one row for each return period, with the fields of design_estimate. A NULL argument takes its value from the settings.
Example: from lh_moments_curve(42.65, -73.75, 24, min_years := 30)';


create or replace macro lh_moments_region(
    latitude, longitude, duration_hours, as_of := null, min_years := null, station_years := null, eta := null,
    max_station_years := null
) as table
    select unnest(_rarerain_lh_moments_region(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, min_years: min_years, station_years: station_years, eta: eta,
        max_station_years: max_station_years
    })), recursive := true);

comment on macro table lh_moments_region is 'lh_moments_region(latitude, longitude, duration_hours, as_of := NULL, min_years := NULL, station_years := NULL, eta := NULL, max_station_years := NULL)
One row for each gauge in the region of influence of a place, nearest first. The region is the nearest gauges with min_years of record, until they hold station_years. weight is the gauge''s share of those years, l1 is its first LH-moment in mm, and cv, skew and kurtosis are its LH-moment ratios. Its discordancy is by L-moments.
Example: from lh_moments_region(42.65, -73.75, 24, min_years := 30)';


create or replace macro region_tests(
    latitude, longitude, duration_hours, as_of := null, min_years := null, station_years := null,
    max_station_years := null, simulations := 500, seed := 0
) as table
    select unnest(_rarerain_region_tests(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, min_years: min_years, station_years: station_years, max_station_years: max_station_years,
        simulations: simulations, seed: seed
    })), recursive := true);

comment on macro table region_tests is 'region_tests(latitude, longitude, duration_hours, as_of := NULL, min_years := NULL, station_years := NULL, max_station_years := NULL, simulations := 500, seed := 0)
One row, with Hosking and Wallis''s tests of the region of influence of a place: H for whether its gauges are alike, and Z for whether each distribution fits. regional_tests says how to read them.
Example: from region_tests(42.65, -73.75, 24, min_years := 30)';


create or replace macro region_eta_tests(
    latitude, longitude, duration_hours, as_of := null, min_years := null, station_years := null,
    simulations := 500, seed := 0
) as table
    select unnest(_rarerain_region_eta_tests(_rarerain_arguments({
        method: 'lh_moments', latitude: latitude, longitude: longitude, duration_hours: duration_hours,
        as_of: as_of, min_years: min_years, station_years: station_years, simulations: simulations, seed: seed
    })), recursive := true);

comment on macro table region_eta_tests is 'region_eta_tests(latitude, longitude, duration_hours, as_of := NULL, min_years := NULL, station_years := NULL, simulations := 500, seed := 0)
One row for each eta from 0 to 4, with a test of whether a GEV fitted by LH-moments suits the region of influence of a place. eta_test says how to read it.
Example: from region_eta_tests(42.65, -73.75, 24, min_years := 30)';
