create or replace macro climate_sensitivity(
    latitude, longitude, duration_hours, radius_km := 200, as_of := null, level := null, resamples := 999, seed := 0
) as table
    select unnest(_rarerain_climate_sensitivity(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, radius_km: radius_km, as_of: as_of,
        level: level, resamples: resamples, seed: seed
    })), recursive := true);

comment on macro table climate_sensitivity is 'climate_sensitivity(latitude, longitude, duration_hours, radius_km := 200, as_of := NULL, level := NULL, resamples := 999, seed := 0)
One row, on how the maxima of the gauges in range have changed with global warming. percent_per_k is their rise in per cent for each kelvin, from a regression of log depth on warming within each gauge, and lower and upper are its confidence limits. verdict says what that shows. blended_percent_per_k is that rate drawn towards the published one, which rates := ''local'' uses. gauges_rising and gauges_falling have a trend of their own at the 5% level, and stationarity_p is the chance of the region''s trend in a stable climate.
Example: select percent_per_k, lower, upper, verdict from climate_sensitivity(42.65, -73.75, 24)';


create or replace macro design_life_risk(
    latitude, longitude, duration_hours, first_year, last_year, return_period := null, depth_mm := null, chance := null,
    scenario := null, warming_k := null, rates := null, allowance_percent := null, method := null, as_of := null
) as table
    select unnest(_rarerain_design_life_risk(_rarerain_arguments({
        latitude: latitude, longitude: longitude, duration_hours: duration_hours, first_year: first_year,
        last_year: last_year, return_period: return_period, depth_mm: depth_mm, chance: chance, scenario: scenario,
        warming_k: warming_k, rates: rates, allowance_percent: allowance_percent, method: method, as_of: as_of
    })), recursive := true);

comment on macro table design_life_risk is 'design_life_risk(latitude, longitude, duration_hours, first_year, last_year, return_period := NULL, depth_mm := NULL, chance := NULL, scenario := NULL, warming_k := NULL, rates := NULL, allowance_percent := NULL, method := NULL, as_of := NULL)
One row for each climate: the chance that depth_mm is passed at least once from first_year to last_year, counting both. It is 1 less the product of (1 - 1 / T) over those years, where T is the return period of the depth in each. Give the depth, or its return period in the records'' climate, or else the chance. The first row has no warming. The rest are the allowance that you name, or else every scenario that covers the first year, held level after its last. chance_lower and chance_upper are for the range of the factor, and final_return_period is that of the depth in the last year.
Example: select climate, chance from design_life_risk(42.65, -73.75, 24, 2030, 2079, return_period := 100)';
