create or replace macro _rarerain_gauged(label, latitude, longitude, value) as
    list([if(label is null, null, hash(label) >> 12), latitude, longitude, value]::double[]);


create or replace macro sample_variogram(
    latitude, longitude, value, realisation := 0, lags := 15, max_km := null, direction := null, tolerance := 22.5
) as
    _rarerain_sample_variogram(
        to_json({lags: lags, max_km: max_km, direction: direction, tolerance: tolerance}),
        _rarerain_gauged(realisation, latitude, longitude, value)
    );

comment on macro sample_variogram is 'sample_variogram(latitude, longitude, value, realisation := 0, lags := 15, max_km := NULL, direction := NULL, tolerance := 22.5)
Aggregate: how much a value differs between gauges as their distance grows (Witter 1984, section 2.4), as a list of {distance_km, semivariance, pairs}. The semivariance is half the mean squared difference of the pairs in each of lags classes of distance. The classes reach half the network''s width, unless max_km is given. Pairs are formed within each realisation, such as a year. direction keeps only the pairs within tolerance degrees of that bearing from north.
Example: select unnest(sample_variogram(north, east, mm), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro variogram_fit(
    latitude, longitude, value, model := 'exponential', realisation := 0, lags := 15, max_km := null, direction := null, tolerance := 22.5
) as
    _rarerain_variogram_fit(
        _rarerain_gauged(realisation, latitude, longitude, value),
        to_json({model: model, lags: lags, max_km: max_km, direction: direction, tolerance: tolerance})
    );

comment on macro variogram_fit is 'variogram_fit(latitude, longitude, value, model := ''exponential'', realisation := 0, lags := 15, max_km := NULL, direction := NULL, tolerance := 22.5)
Aggregate: an exponential or linear model fitted to the sample_variogram of the same arguments (Witter 1984, equations 2.25 and 2.26), as {nugget, sill, range_km, slope, status}. At h km the semivariance is nugget + sill (1 - exp(-h / range_km)), or nugget + slope h, in the square of the value''s unit.
Example: select variogram_fit(north, east, mm, model := ''linear'') from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro kriged_map(
    latitude, longitude, value, places := null, drift_order := null, variogram := null, neighbours := 16, logs := null
) as
    _rarerain_kriged_map(
        to_json({drift_order: drift_order, variogram: variogram, neighbours: neighbours, logs: logs}),
        _rarerain_gauged(0, latitude, longitude, value), places::double[2][]::double[][]
    );

comment on macro kriged_map is 'kriged_map(latitude, longitude, value, places := NULL, drift_order := NULL, variogram := NULL, neighbours := 16, logs := NULL)
Aggregate: a value interpolated between gauges by kriging (Witter 1984, equation 2.23 and section 3.2.1), as a list of {latitude, longitude, value, variance, drift_order, status}. places is a list of [latitude, longitude], and by default a grid over the gauges. variance is in the square of the value''s unit. A drift_order of 0 takes the mean to be level nearby, and 1 lets it slope. The order and a polynomial generalised covariance are chosen by cross-validation, unless an order or a variogram is given. Positive values that range over more than a factor of 2 are kriged as logs, unless logs or a variogram is given. A place that no gauge informs has no value.
Example: select unnest(kriged_map(north, east, mm, places := [[52.1, 5.2]]), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro kriging_errors(latitude, longitude, value, variogram := null, neighbours := 16, logs := null) as
    _rarerain_kriging_errors(
        to_json({variogram: variogram, neighbours: neighbours, logs: logs}), _rarerain_gauged(0, latitude, longitude, value)
    );

comment on macro kriging_errors is 'kriging_errors(latitude, longitude, value, variogram := NULL, neighbours := 16, logs := NULL)
Aggregate: the cross-validation behind kriged_map, in which each gauge is kriged from the others (Witter 1984, section 3.2.1). It gives, for each order of drift, a list of {drift_order, mean_error, rms_error, error_over_variance, mean_grade, chosen, status, nugget, linear, cubic, in_logs}. The covariance at h km is nugget where h is 0, less linear h, plus cubic h^3. With in_logs, it and the errors are those of the logs. error_over_variance is near 1 where the kriging variance is right.
Example: select unnest(kriging_errors(north, east, mm), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro partition_tests(latitude, longitude, value, region, variogram := null) as
    _rarerain_partition_tests(_rarerain_gauged(region, latitude, longitude, value), to_json(variogram));

comment on macro partition_tests is 'partition_tests(latitude, longitude, value, region, variogram := NULL)
Aggregate: chi-squared tests (Witter 1984, equations 2.41 to 2.45) of whether all gauges share one mean (t1), those of each region do (t2), and the regions do (t3), allowing for spatial correlation. It gives {t1, t2, t3, p_t1, p_t2, p_t3, gauges, regions, status}. With a variogram fitted to the same values, the default, t1 and t2 have little power.
Example: select partition_tests(north, east, mm, north > 52) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro regional_means(latitude, longitude, value, region, variogram := null) as
    _rarerain_regional_means(
        to_json({variogram: variogram}),
        to_json(list([region::varchar, latitude::double::varchar, longitude::double::varchar, value::double::varchar]))
    );

comment on macro regional_means is 'regional_means(latitude, longitude, value, region, variogram := NULL)
Aggregate: the mean of each region by generalised least squares (Witter 1984, equation 2.43), in the value''s unit, as a list of {region, gauges, mean, standard_error, difference, difference_error, status}. The difference is from the first region. Gauges that stand close together count for less. An exponential variogram is fitted within the regions, unless one is given. For regional trends, let value be the slope of each gauge.
Example: select unnest(regional_means(north, east, mm, north > 52), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(60))';


create or replace macro two_way_anova(value, water_year, gauge_id) as
    _rarerain_two_way_anova('{}', _rarerain_gauged(gauge_id, water_year, 0, value));

comment on macro two_way_anova is 'two_way_anova(value, water_year, gauge_id)
Aggregate: the analysis of variance of years by stations (Witter 1984, table 2.3), which tests whether years differ and whether gauges do, as a list of {source, degrees_of_freedom, mean_square, f, p_value, status} for the years, the stations and the residual. Records may have gaps. It takes no account of correlation between neighbours, so the p-values are too small.
Example: select unnest(two_way_anova(range % 5 + sin(range * range), range % 5, range // 5), recursive := true) from range(40)';
