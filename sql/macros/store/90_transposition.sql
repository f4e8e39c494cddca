create or replace macro catchment_sst_estimate(
    catchment_id, model, depth_mm := null, probability := null, rate_per_year := null,
    mean_excess_mm := null, elongation := null, elongation_spread := null, orientation_degrees := null,
    orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    _rarerain_sst_estimate(_rarerain_arguments({
        catchment_id: catchment_id, model: model, rate_per_year: rate_per_year, mean_excess_mm: mean_excess_mm,
        elongation: elongation, elongation_spread: elongation_spread, orientation_degrees: orientation_degrees,
        orientation_spread: orientation_spread, samples: samples, seed: seed, tail_shape: tail_shape, edge_mm: edge_mm
    }), depth_mm, probability);

comment on macro catchment_sst_estimate is 'catchment_sst_estimate(catchment_id, model, depth_mm := NULL, probability := NULL, rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
Stochastic storm transposition over a catchment (Wilson and Foufoula-Georgiou 1990). Give a mean depth in mm to find its annual probability, or a probability to find its depth. The result is {duration_hours, probability, depth_mm, numerical_error, status}. numerical_error is the standard error of the probability, and more samples lower it. The other arguments replace the model''s parameters: a negative tail_shape makes the tail of centre depths heavier, and no rain falls outside the isohyet of edge_mm.
Example: select catchment_sst_estimate(''basin'', depth_mm := 500, model := ''local'')';


create or replace macro catchment_sst_exceedance(
    catchment_id, depth_mm, model, rate_per_year := null, mean_excess_mm := null, elongation := null,
    elongation_spread := null, orientation_degrees := null, orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    struct_extract(catchment_sst_estimate(
        catchment_id, model, depth_mm, null, rate_per_year, mean_excess_mm, elongation, elongation_spread,
        orientation_degrees, orientation_spread, samples, seed, tail_shape, edge_mm
    ), 'probability');

comment on macro catchment_sst_exceedance is 'catchment_sst_exceedance(catchment_id, depth_mm, model, rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
The annual probability that the mean depth over a catchment reaches depth_mm, by storm transposition. This is catchment_sst_estimate without its error and status, so read those too.
Example: select catchment_sst_exceedance(''basin'', 500, model := ''local'')';


create or replace macro catchment_sst_depth(
    catchment_id, probability, model, rate_per_year := null, mean_excess_mm := null, elongation := null,
    elongation_spread := null, orientation_degrees := null, orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null
) as
    struct_extract(catchment_sst_estimate(
        catchment_id, model, null, probability, rate_per_year, mean_excess_mm, elongation, elongation_spread,
        orientation_degrees, orientation_spread, samples, seed, tail_shape, edge_mm
    ), 'depth_mm');

comment on macro catchment_sst_depth is 'catchment_sst_depth(catchment_id, probability, model, rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL)
The mean depth in mm over a catchment that has that annual probability, by storm transposition. It is the inverse of catchment_sst_exceedance.
Example: select catchment_sst_depth(''basin'', 1e-6, model := ''local'')';


create or replace macro catchment_sst_curve(
    catchment_id, model, probabilities := null, depths_mm := null, limits := false, rate_per_year := null,
    mean_excess_mm := null, elongation := null, elongation_spread := null, orientation_degrees := null,
    orientation_spread := null, samples := 65536, seed := 0,
    tail_shape := null, edge_mm := null, joined := false, method := null, reduction := null, region := null
) as table
    select unnest(_rarerain_sst_curve(_rarerain_arguments({
        catchment_id: catchment_id, probabilities: probabilities, depths_mm: depths_mm, limits: limits,
        model: model, rate_per_year: rate_per_year, mean_excess_mm: mean_excess_mm, elongation: elongation,
        elongation_spread: elongation_spread, orientation_degrees: orientation_degrees,
        orientation_spread: orientation_spread, samples: samples, seed: seed, tail_shape: tail_shape, edge_mm: edge_mm, joined: joined, method: method,
        reduction: reduction, region: region
    })), recursive := true);

comment on macro table catchment_sst_curve is 'catchment_sst_curve(catchment_id, model, probabilities := NULL, depths_mm := NULL, limits := false, rate_per_year := NULL, mean_excess_mm := NULL, elongation := NULL, elongation_spread := NULL, orientation_degrees := NULL, orientation_spread := NULL, samples := 65536, seed := 0, tail_shape := NULL, edge_mm := NULL, joined := false, method := NULL, reduction := NULL, region := NULL)
The curve of catchment_sst_estimate, with one row for each mean depth in mm and each annual probability asked for. By default the probabilities run from 1e-2 to 1e-9. With limits, lower_mm and upper_mm come from resampling the model''s catalogue, if it has one. With joined, the curve runs from 2 years to a million: it starts as gauges_mm, from catchment_rainfall with that method and reduction, and passes to transposition_mm as transposition_weight rises from 0 to 1.
Example: from catchment_sst_curve(''basin'', model := ''local'')';


create or replace macro catchment_sst_storms(catchment_id, model, depth_mm := null, probability := null, placings := 1) as table
    select unnest(_rarerain_sst_storms(_rarerain_arguments({
        catchment_id: catchment_id, model: model, depth_mm: depth_mm, probability: probability, placings: placings
    })), max_depth := 2);

comment on macro table catchment_sst_storms is 'catchment_sst_storms(catchment_id, model, depth_mm := NULL, probability := NULL, placings := 1)
The storms that bring a depth, or the depth of a probability, with the share of each in its exceedance. A gridded storm has a row for each of the placings that pass target_mm by least. The rain that fell round latitude and longitude is then moved onto the catchment and multiplied by scale, and steps_mm is its hyetograph there.
Example: from catchment_sst_storms(''basin'', ''local'', depth_mm := 80)';


create or replace macro storm_model_check(model) as table
    select unnest(_rarerain_storm_model_check(_rarerain_arguments({model: model})), recursive := true);

comment on macro table storm_model_check is 'storm_model_check(model)
One row for each of a few depths: how many of the gauges'' annual maxima the model expects to reach it, and how many did. lower and upper are the 99% limits on the expected count, allowing for storms that wet many gauges. There are no rows if the store has no maxima to check it by.
Example: from storm_model_check(''local'')';


create or replace macro storm_fits(catalogue) as table
    select unnest(_rarerain_storm_fits(_rarerain_arguments({catalogue: catalogue})), recursive := true);

comment on macro table storm_fits is 'storm_fits(catalogue)
One row for each storm of a catalogue, with the place of its centre and its fitted depth-area curve. Its mean depth in mm over A square km is centre_mm exp(-k A^n) (Wilson and Foufoula-Georgiou 1990, equation 8).
Example: from storm_fits(''local'')';
