create or replace macro areal_series(
    catchment_id, step_hours := 24, weighting := null, buffer_km := null, min_gauges := null
) as table
    select unnest(_rarerain_areal_series(_rarerain_arguments({
        catchment_id: catchment_id, step_hours: step_hours, weighting: weighting, buffer_km: buffer_km,
        min_gauges: min_gauges
    })), recursive := true);

comment on macro table areal_series is 'areal_series(catchment_id, step_hours := 24, weighting := NULL, buffer_km := NULL, min_gauges := NULL)
The mean rain over a catchment, as a weighted mean of its gauges. There is one row for each day or hour that enough gauges reported: reading_day, ends_at, depth_mm over the catchment, its prediction variance in square mm, and gauges. A day ends at midnight here. A NULL argument takes its value from the settings.
Example: from areal_series(''basin'', weighting := ''thiessen'')';


create or replace macro areal_weights(
    catchment_id, step_hours := 24, gauge_ids := null, weighting := null, buffer_km := null, min_gauges := null
) as table
    select unnest(_rarerain_areal_weights(_rarerain_arguments({
        catchment_id: catchment_id, step_hours: step_hours, gauge_ids: gauge_ids, weighting: weighting,
        buffer_km: buffer_km, min_gauges: min_gauges
    })), recursive := true);

comment on macro table areal_weights is 'areal_weights(catchment_id, step_hours := 24, gauge_ids := NULL, weighting := NULL, buffer_km := NULL, min_gauges := NULL)
One row for each gauge: its weight in the mean rain over a catchment when all gauges report, or only those in gauge_ids, and its distance in km from the catchment. relative_variance is the prediction variance over the variance between the gauges.
Example: from areal_weights(''basin'')';


create or replace macro areal_reduction(
    catchment_id, duration_hours, return_periods := null, months := null, correlation := null, weighting := null,
    buffer_km := null, min_gauges := null, reduction := null, region := null
) as table
    select unnest(_rarerain_areal_reduction(_rarerain_arguments({
        catchment_id: catchment_id, duration_hours: duration_hours, return_periods: return_periods, months: months,
        correlation: correlation, weighting: weighting, buffer_km: buffer_km, min_gauges: min_gauges,
        reduction: reduction, region: region
    })), recursive := true);

comment on macro table areal_reduction is 'areal_reduction(catchment_id, duration_hours, return_periods := NULL, months := NULL, correlation := NULL, weighting := NULL, buffer_km := NULL, min_gauges := NULL, reduction := NULL, region := NULL)
A catchment''s areal reduction factors, which turn a point depth into the mean depth over it. uswb, nerc, bell and gamma come from its own readings (Witter 1984, section 3.3), and the others from formulas. There is one row for each estimator (uswb, nerc, bell, gamma, handbook, and tp29 or arr if that is the reduction) and return period: the factor, its standard error, and the years and gauges behind it. months is a season, such as [6, 7, 8].
Example: from areal_reduction(''basin'', 24, return_periods := [2, 10])';


create or replace macro epicentre_coefficient(
    catchment_id, duration_hours, return_periods := null, months := null, min_gauges := null
) as table
    select unnest(_rarerain_areal_reduction(_rarerain_arguments({
        estimators: ['epicentre'], catchment_id: catchment_id, duration_hours: duration_hours,
        return_periods: return_periods, months: months, min_gauges: min_gauges
    })), recursive := true);

comment on macro table epicentre_coefficient is 'epicentre_coefficient(catchment_id, duration_hours, return_periods := NULL, months := NULL, min_gauges := NULL)
The epicentre coefficient of a catchment, in rows like those of areal_reduction. It is the largest depth at any gauge inside the catchment, over the depth at a single gauge, for equal return periods. It grows with the number of gauges.
Example: from epicentre_coefficient(''basin'', 24)';


create or replace macro catchment_rainfall(
    catchment_id, method := null, durations_hours := null, return_periods := null, reduction := null,
    correlation := null, weighting := null, buffer_km := null, min_gauges := null, region := null,
    warming_k := null, scenario := null, year := null, rates := null, allowance_percent := null,
    limits := false, as_of := null, level := null, resamples := null, seed := null
) as table
    select unnest(_rarerain_catchment_rainfall(_rarerain_arguments({
        catchment_id: catchment_id, method: method, durations_hours: durations_hours,
        return_periods: return_periods, reduction: reduction, correlation: correlation, weighting: weighting,
        buffer_km: buffer_km, min_gauges: min_gauges, region: region,
        warming_k: warming_k, scenario: scenario, year: year, rates: rates, allowance_percent: allowance_percent,
        limits: limits, as_of: as_of, level: level, resamples: resamples, seed: seed
    })), recursive := true);

comment on macro table catchment_rainfall is 'catchment_rainfall(catchment_id, method := NULL, durations_hours := NULL, return_periods := NULL, reduction := NULL, correlation := NULL, weighting := NULL, buffer_km := NULL, min_gauges := NULL, region := NULL, warming_k := NULL, scenario := NULL, year := NULL, rates := NULL, allowance_percent := NULL, limits := false, as_of := NULL, level := NULL, resamples := NULL, seed := NULL)
One row for each duration and return period: the mean point depth over the catchment, the reduction factor with its standard error, and depth_mm, their product. adjustment_percent is how far the factor was moved to agree with other durations. With limits, lower_mm and upper_mm come from resampling the same years for the point depths and the factor. The reduction arr needs a region. Durations, return periods, as_of and warming are as for ddf_table.
Example: from catchment_rainfall(''basin'', reduction := ''bell'')';


create or replace macro storm_depth_area(
    latitude, longitude, last_day, days := 1, radius_km := 100
) as table
    select unnest(_rarerain_storm_depth_area(_rarerain_arguments({
        latitude: latitude, longitude: longitude, last_day: last_day, days: days, radius_km: radius_km
    })), recursive := true);

comment on macro table storm_depth_area is 'storm_depth_area(latitude, longitude, last_day, days := 1, radius_km := 100)
The depth-area curve of an observed storm, whose days end with last_day. There is one row for each standard area, with the mean depth_mm over the wettest area_km2 within radius_km of a place, kriged from daily readings. There are no rows with fewer than five gauges.
Example: from storm_depth_area(42.65, -73.75, date ''2001-06-17'')';
