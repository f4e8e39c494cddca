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
Aggregate: a list of {distance_km, semivariance, pairs}, out to half the network''s width unless max_km is given. Pairs are formed within each realisation, such as a year. direction is in degrees from north.
Example: select unnest(sample_variogram(north, east, mm), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro variogram_fit(
    latitude, longitude, value, model := 'exponential', realisation := 0, lags := 15, max_km := null, direction := null, tolerance := 22.5
) as
    _rarerain_variogram_fit(
        _rarerain_gauged(realisation, latitude, longitude, value),
        to_json({model: model, lags: lags, max_km: max_km, direction: direction, tolerance: tolerance})
    );

comment on macro variogram_fit is 'variogram_fit(latitude, longitude, value, model := ''exponential'', realisation := 0, lags := 15, max_km := NULL, direction := NULL, tolerance := 22.5)
Aggregate: an exponential or linear model of that sample variogram, as {nugget, sill, range_km, slope, status}. At h km it is nugget + sill (1 - exp(-h / range_km)), or nugget + slope h.
Example: select variogram_fit(north, east, mm, model := ''linear'') from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro kriged_map(
    latitude, longitude, value, places := null, drift_order := null, variogram := null, neighbours := 16
) as
    _rarerain_kriged_map(
        to_json({drift_order: drift_order, variogram: variogram, neighbours: neighbours}),
        _rarerain_gauged(0, latitude, longitude, value), places::double[2][]::double[][]
    );

comment on macro kriged_map is 'kriged_map(latitude, longitude, value, places := NULL, drift_order := NULL, variogram := NULL, neighbours := 16)
Aggregate: a list of {latitude, longitude, value, variance, drift_order, status} at places, which is a list of [latitude, longitude] and by default a grid over the gauges. The order, 0 or 1, is chosen by cross-validation, and an exponential variogram is fitted, unless they are given.
Example: select unnest(kriged_map(north, east, mm, places := [[52.1, 5.2]]), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro kriging_errors(latitude, longitude, value, variogram := null, neighbours := 16) as
    _rarerain_kriging_errors(
        to_json({variogram: variogram, neighbours: neighbours}), _rarerain_gauged(0, latitude, longitude, value)
    );

comment on macro kriging_errors is 'kriging_errors(latitude, longitude, value, variogram := NULL, neighbours := 16)
Aggregate: the cross-validation behind kriged_map, as a list of {drift_order, mean_error, rms_error, error_over_variance, mean_grade, chosen, status}. error_over_variance is near 1 where the kriging variance is right.
Example: select unnest(kriging_errors(north, east, mm), recursive := true) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';


create or replace macro partition_tests(latitude, longitude, value, region, variogram := null) as
    _rarerain_partition_tests(_rarerain_gauged(region, latitude, longitude, value), to_json(variogram));

comment on macro partition_tests is 'partition_tests(latitude, longitude, value, region, variogram := NULL)
Aggregate: whether all gauges share one mean (t1), those of each region do (t2), and the regions do (t3), allowing for spatial correlation. It gives {t1, t2, t3, p_t1, p_t2, p_t3, gauges, regions, status}. With a variogram fitted to the same values, the default, t1 and t2 have little power.
Example: select partition_tests(north, east, mm, north > 52) from (select 52 + sin(range) as north, 5 + cos(3 * range) as east, 800 + 50 * north + 9 * sin(range * range) as mm from range(80))';
