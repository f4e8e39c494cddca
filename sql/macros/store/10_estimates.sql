create or replace macro design_estimate(
    latitude, longitude, duration_hours, return_period, method := null, as_of := null,
    warming_k := null, scenario := null, year := null, rates := null, allowance_percent := null
) as
    _rarerain_design_estimate(
        _rarerain_session(), current_setting('threads')::integer,
        latitude, longitude, duration_hours, return_period, method, as_of,
        warming_k, scenario::varchar, year, rates::varchar, allowance_percent::varchar
    );

comment on macro design_estimate is 'design_estimate(latitude, longitude, duration_hours, return_period, method := NULL, as_of := NULL, warming_k := NULL, scenario := NULL, year := NULL, rates := NULL, allowance_percent := NULL)
Design rainfall at any place, as {depth_mm, growth_factor, index_mm, status, extrapolated, sliding_factor, gauges, station_years, radius_km, reach_years, flagged_points, adjustment_percent, interpolated, without_doubted_mm, dry_year_chance, undeclared_share}, for any duration between the shortest and longest held. The place is in decimal degrees, and the return period in years. depth_mm is index_mm, the 2-year depth kriged between the gauges, times the growth_factor of the regional method. gauges, station_years and radius_km describe the records used, and a depth is extrapolated beyond reach_years. as_of is the last water year to use. Where the data give no answer the depth is NULL, and status says why. without_doubted_mm is the depth with doubted values left out, and NULL if none is in reach. undeclared_share is the share of the nearby maxima whose step nobody has declared: above 0, the depth may be up to 14% too low. With warming_k, or a scenario and a year, or allowance_percent, the depths are for that climate. The result then has unadjusted_mm, the climate_factor between climate_factor_lower and climate_factor_upper, the warming_k above the records, whose mean year is record_year, and the climate_source. rates is as for climate_factor, or ''local''.
Example: select unnest(design_estimate(42.65, -73.75, 24, 100))';


-- The same without the second fit that weighs the doubts, which a bare number has no room to report.
create or replace macro _rarerain_bare(
    latitude, longitude, duration_hours, return_period, method, as_of, warming_k, scenario, year, rates, allowance_percent
) as
    _rarerain_bare_estimate(
        _rarerain_session(), current_setting('threads')::integer,
        latitude, longitude, duration_hours, return_period, method, as_of,
        warming_k, scenario::varchar, year, rates::varchar, allowance_percent::varchar
    );


create or replace macro design_depth(
    latitude, longitude, duration_hours, return_period, method := null, as_of := null,
    warming_k := null, scenario := null, year := null, rates := null, allowance_percent := null
) as
    _rarerain_bare(latitude, longitude, duration_hours, return_period, method, as_of, warming_k, scenario, year, rates, allowance_percent).depth_mm;

comment on macro design_depth is 'design_depth(latitude, longitude, duration_hours, return_period, method := NULL, as_of := NULL, warming_k := NULL, scenario := NULL, year := NULL, rates := NULL, allowance_percent := NULL)
The depth in mm that is exceeded on average once in return_period years, at a place in decimal degrees. It is the 2-year depth, kriged between the gauges, times the growth factor of the regional method. A bare number may be extrapolated, or lean on doubted values: design_estimate says so, and says why a depth is NULL. The last five arguments allow for warming, as they do there.
Example: select design_depth(42.65, -73.75, 24, 100)';


create or replace macro growth_factor(latitude, longitude, duration_hours, return_period, method := null, as_of := null) as
    _rarerain_bare(latitude, longitude, duration_hours, return_period, method, as_of, null, null, null, null, null).growth_factor;

comment on macro growth_factor is 'growth_factor(latitude, longitude, duration_hours, return_period, method := NULL, as_of := NULL)
The design depth over the 2-year depth of the same method. A bare number may be extrapolated: design_estimate says so, and says why a factor is NULL.
Example: select growth_factor(42.65, -73.75, 24, 100)';


create or replace macro storm_rarity(latitude, longitude, duration_hours, depth_mm, method := null, as_of := null) as
    _rarerain_storm_rarity(
        _rarerain_session(), current_setting('threads')::integer,
        latitude, longitude, duration_hours, depth_mm, method, as_of
    );

comment on macro storm_rarity is 'storm_rarity(latitude, longitude, duration_hours, depth_mm, method := NULL, as_of := NULL)
How rare an observed depth in mm is, with the return period in years. It is the inverse of design_estimate, and gives {return_period, status, extrapolated}. Where estimates have a sliding_factor, depth_mm is that of a sliding window too.
Example: select unnest(storm_rarity(42.65, -73.75, 24, 120))';


create or replace macro storm_return_period(latitude, longitude, duration_hours, depth_mm, method := null, as_of := null) as
    storm_rarity(latitude, longitude, duration_hours, depth_mm, method, as_of).return_period;

comment on macro storm_return_period is 'storm_return_period(latitude, longitude, duration_hours, depth_mm, method := NULL, as_of := NULL)
The return period in years of an observed storm. A bare number may be extrapolated: storm_rarity says so, and says why one is NULL.
Example: select storm_return_period(42.65, -73.75, 24, 120)';


create or replace macro estimate_replay(latitude, longitude, duration_hours, return_period, method := null) as table
    select _year as as_of, unnest(design_estimate(latitude, longitude, duration_hours, return_period, method, _year))
    from (select distinct water_year as _year from snapshot.internal.maxima)
    order by _year;

comment on macro table estimate_replay is 'estimate_replay(latitude, longitude, duration_hours, return_period, method := NULL)
One row for each water year: design_estimate as it would have been with the records up to that year. It shows how one storm moves an estimate.
Example: select as_of, depth_mm from estimate_replay(42.65, -73.75, 24, 100)';


create or replace macro flagged_points(latitude, longitude, duration_hours, method := null, as_of := null) as table
    select unnest(_rarerain_flagged_points(_rarerain_arguments({
        method: method, latitude: latitude, longitude: longitude, duration_hours: duration_hours, as_of: as_of
    })), recursive := true);

comment on macro table flagged_points is 'flagged_points(latitude, longitude, duration_hours, method := NULL, as_of := NULL)
One row for each flagged value among the ten largest standardised maxima behind an estimate. x is its depth over the median of its gauge. quality_flags says why each is doubted.
Example: select count(*) from flagged_points(42.65, -73.75, 24)';
