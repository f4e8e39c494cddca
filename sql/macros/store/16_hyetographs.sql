-- The function gives a list of storms, each with lists of its steps. The place and the rarity stand outside the options
-- so that the storms of many places are made together.
create or replace macro hyetograph(
    latitude, longitude, duration_hours, return_period, pattern := 'alternating_block', step_minutes := null,
    method := null, as_of := null, peak_at := null, catchment_id := null, reduction := null, region := null,
    warming_k := null, scenario := null, year := null, rates := null, allowance_percent := null
) as table
    select
        _number * _step as ends_minutes, _depth as depth_mm, _fallen as cumulative_mm, 60 * _depth / _step as intensity_mm_h,
        _storm.status, _storm.member, _storm.source, _storm.method, _storm.extrapolated, _storm.burst_minutes, _storm.burst_mm,
        _storm.unadjusted_mm, _storm.climate_factor, _storm.climate_factor_lower, _storm.climate_factor_upper,
        _storm.warming_k, _storm.record_year, _storm.climate_source
    from (
        select
            _storm, _storm.step_minutes as _step, unnest(_storm.depths_mm) as _depth, unnest(_storm.fallen_mm) as _fallen,
            unnest(range(1, len(_storm.depths_mm) + 1))::integer as _number
        from (
            select unnest(_rarerain_hyetograph(
                _rarerain_arguments({
                    threads: current_setting('threads'), reads_files: current_setting('enable_external_access'),
                    duration_hours: duration_hours, pattern: pattern,
                    step_minutes: step_minutes, method: method, as_of: as_of, peak_at: peak_at,
                    catchment_id: catchment_id, reduction: reduction, region: region,
                    warming_k: warming_k, scenario: scenario, year: year, rates: rates, allowance_percent: allowance_percent
                }),
                latitude, longitude, return_period::varchar
            )) as _storm
        )
    );

comment on macro table hyetograph is 'hyetograph(latitude, longitude, duration_hours, return_period, pattern := ''alternating_block'', step_minutes := NULL, method := NULL, as_of := NULL, peak_at := NULL, catchment_id := NULL, reduction := NULL, region := NULL, warming_k := NULL, scenario := NULL, year := NULL, rates := NULL, allowance_percent := NULL)
A design storm, which spreads the design depth over time, as one row for each step: ends_minutes, depth_mm, cumulative_mm, intensity_mm_h and status. pattern is alternating_block, chicago or euler_ii, whose peak falls at the share peak_at; nrcs_i, nrcs_ia, nrcs_ii, nrcs_iii or noaa_a to noaa_d; huff_1 to huff_4, feh_summer or feh_winter; observed, or observed_1 to observed_4; a file; or a list of steps. member numbers the storms of an ensemble, and source says where each shape is from. burst_minutes and burst_mm give any burst that is over five times as rare as the storm. The duration may be text such as ''15min'', and the return period such as ''1%'' or ''2EY''. Warming is as for design_estimate, and its columns are those of the whole storm. For a catchment, give NULL for the place. A storm that cannot be made has one row, whose status says why.
Example: select ends_minutes, depth_mm from hyetograph(42.65, -73.75, 24, 100, pattern := ''nrcs_ii'', step_minutes := 60)';
