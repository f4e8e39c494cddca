create or replace macro sst_estimate(
    latitude, longitude, area_km2, depth_mm := null, probability := null, model := 'midwest-1990',
    rate_per_year := null, mean_excess_mm := null, elongation := null, elongation_spread := null,
    orientation_degrees := null, orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    _rarerain_sst_estimate(_rarerain_arguments({
        latitude: latitude, longitude: longitude, area_km2: area_km2, model: model, rate_per_year: rate_per_year,
        mean_excess_mm: mean_excess_mm, elongation: elongation, elongation_spread: elongation_spread,
        orientation_degrees: orientation_degrees, orientation_spread: orientation_spread, samples: samples,
        seed: seed, tail_shape: tail_shape, edge_mm: edge_mm
    }), depth_mm, probability);

comment on macro sst_estimate is 'sst_estimate(latitude, longitude, area_km2, depth_mm := NULL, probability := NULL, model := ''midwest-1990'', rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
Stochastic storm transposition over a circle (Wilson and Foufoula-Georgiou 1990, equations 6 and 27). Give a mean depth in mm to find its annual probability, or a probability to find its depth. The result is {duration_hours, probability, depth_mm, numerical_error, status}. numerical_error is the standard error of the probability, and more samples lower it. The other arguments replace the model''s parameters: a negative tail_shape makes the tail of centre depths heavier, and no rain falls outside the isohyet of edge_mm. The model midwest-1990 is not for design.
Example: select sst_estimate(38.5, -92.5, 259, depth_mm := 500)';


create or replace macro sst_exceedance(
    latitude, longitude, area_km2, depth_mm, model := 'midwest-1990', rate_per_year := null, mean_excess_mm := null,
    elongation := null, elongation_spread := null, orientation_degrees := null, orientation_spread := null,
    samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    struct_extract(sst_estimate(
        latitude, longitude, area_km2, depth_mm, null, model, rate_per_year, mean_excess_mm, elongation,
        elongation_spread, orientation_degrees, orientation_spread, samples, seed, tail_shape, edge_mm
    ), 'probability');

comment on macro sst_exceedance is 'sst_exceedance(latitude, longitude, area_km2, depth_mm, model := ''midwest-1990'', rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
The annual probability that the mean depth over a circle reaches depth_mm, by storm transposition. This is sst_estimate without its error and status, so read those too.
Example: select sst_exceedance(38.5, -92.5, 259, 500)';


create or replace macro sst_depth(
    latitude, longitude, area_km2, probability, model := 'midwest-1990', rate_per_year := null,
    mean_excess_mm := null, elongation := null, elongation_spread := null, orientation_degrees := null,
    orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    struct_extract(sst_estimate(
        latitude, longitude, area_km2, null, probability, model, rate_per_year, mean_excess_mm, elongation,
        elongation_spread, orientation_degrees, orientation_spread, samples, seed, tail_shape, edge_mm
    ), 'depth_mm');

comment on macro sst_depth is 'sst_depth(latitude, longitude, area_km2, probability, model := ''midwest-1990'', rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
The mean depth in mm over a circle that has that annual probability, by storm transposition. It is the inverse of sst_exceedance.
Example: select sst_depth(38.5, -92.5, 259, 1e-6)';


create or replace macro sst_curve(
    latitude, longitude, area_km2, model := 'midwest-1990', probabilities := null, depths_mm := null,
    limits := false, rate_per_year := null, mean_excess_mm := null, elongation := null, elongation_spread := null,
    orientation_degrees := null, orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as table
    select * exclude (gauges_mm, transposition_mm, transposition_weight) from (select unnest(_rarerain_sst_curve(_rarerain_arguments({
        latitude: latitude, longitude: longitude, area_km2: area_km2, probabilities: probabilities,
        depths_mm: depths_mm, limits: limits, model: model, rate_per_year: rate_per_year,
        mean_excess_mm: mean_excess_mm, elongation: elongation, elongation_spread: elongation_spread,
        orientation_degrees: orientation_degrees, orientation_spread: orientation_spread, samples: samples,
        seed: seed, tail_shape: tail_shape, edge_mm: edge_mm
    })), recursive := true));

comment on macro table sst_curve is 'sst_curve(latitude, longitude, area_km2, model := ''midwest-1990'', probabilities := NULL, depths_mm := NULL, limits := false, rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
The curve of sst_estimate over a circle, with one row for each mean depth in mm and each annual probability asked for. By default the probabilities run from 1e-2 to 1e-9. With limits, lower_mm and upper_mm come from resampling the model''s catalogue, if it has one.
Example: from sst_curve(38.5, -92.5, 259)';


create or replace macro storm_model(model) as table
    select unnest(_rarerain_storm_model(_rarerain_arguments({model: model})), recursive := true);

comment on macro table storm_model is 'storm_model(model)
One row, with the parameters of a storm model. Storms come rate_per_year times a year, with centre depths that pass threshold_mm by mean_excess_mm on average. The mean depth over A square km is the centre depth times exp(-k A^n), and the row gives the means and spreads of ln k and n. south, west, north and east bound the model''s region. is_checked says whether the store has gauges to check it by.
Example: from storm_model(''midwest-1990'')';
