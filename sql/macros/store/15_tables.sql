create or replace macro ddf_table(
    latitude, longitude, method := null, as_of := null, durations_hours := null, return_periods := null,
    limits := true, level := null, resamples := null, seed := null, elevation_m := null, mean_annual_mm := null,
    influence := false, warming_k := null, scenario := null, year := null, rates := null, allowance_percent := null
) as table
    select unnest(_rarerain_ddf_table(_rarerain_arguments({
        latitude: latitude, longitude: longitude, method: method, as_of: as_of, durations_hours: durations_hours,
        return_periods: return_periods, limits: limits, level: level, resamples: resamples, seed: seed,
        elevation_m: elevation_m, mean_annual_mm: mean_annual_mm, influence: influence,
        warming_k: warming_k, scenario: scenario, year: year, rates: rates, allowance_percent: allowance_percent
    })), recursive := true);

comment on macro table ddf_table is 'ddf_table(latitude, longitude, method := NULL, as_of := NULL, durations_hours := NULL, return_periods := NULL, limits := true, level := NULL, resamples := NULL, seed := NULL, elevation_m := NULL, mean_annual_mm := NULL, influence := false, warming_k := NULL, scenario := NULL, year := NULL, rates := NULL, allowance_percent := NULL)
The depth-duration-frequency table at a place, with confidence limits: the columns of design_rainfall, then the data behind each row. There is one row for each duration in hours and return period in years, with depth_mm as design_estimate gives it, between lower_mm and upper_mm. The durations are made to agree, so that depth never falls with duration or return period, and intensity never rises with duration. adjustment_percent is how far that moved the depth. influence adds the depths without the region''s most extreme storm, and without the largest storms of the gauge that has most say in the tail. Where there is no depth, remedy gives the setting or method that would give one. Durations may be text such as ''15min'', and return periods such as ''1%'' or ''2EY''. For such text that is more frequent than the 2-year storm, from_peaks says whether the depth was counted in readings, or else read from the curve of annual maxima. Warming is as for design_estimate. A NULL argument takes its value from the settings.
Example: select duration_hours, return_period, depth_mm, lower_mm, upper_mm from ddf_table(42.65, -73.75)';


create or replace macro index_errors(
    duration_hours, method := null, as_of := null, drift := null
) as table
    select unnest(_rarerain_index_errors(_rarerain_arguments({
        duration_hours: duration_hours, method: method, as_of: as_of, drift: drift
    })), recursive := true);

comment on macro table index_errors is 'index_errors(duration_hours, method := NULL, as_of := NULL, drift := NULL)
One row for each gauge, to show how well the index rainfall is interpolated. observed_mm is the gauge''s own index, and predicted_mm is that kriged from the other gauges alone. standardised_error is the error of the log over its expected size, so its spread is near 1 if the kriging variances are right. drift replaces the setting index.drift.
Example: select stddev(error_percent) from index_errors(24, drift := ''none'')';
