create or replace macro _rarerain_pot(fit) as
    [
        struct_extract(fit, 'location'), struct_extract(fit, 'scale'), struct_extract(fit, 'peaks'), struct_extract(fit, 'years')
    ]::double[];


create or replace macro homogeneity_tests(x, water_year, ranks := false) as
    _rarerain_homogeneity_tests(list([water_year, x]::double[]), ranks);

comment on macro homogeneity_tests is 'homogeneity_tests(x, water_year, ranks := false)
Aggregate: three tests that a yearly series has not changed (Witter 1984, section 2.3), as {q, t, m, change_after, p_q, p_t, p_m, n, status}. q is the von Neumann ratio, and t is Student''s t for a trend. m is the largest weighted partial sum, which tests for a step, and change_after is the last year before that step. A small p-value suggests a change. It needs eight years. The p-values assume normal values, so use ranks := true for skewed ones such as annual maxima.
Example: select homogeneity_tests(sin(range * range) + (range > 1989)::integer, range) from range(1960, 2020)';


create or replace macro independent_peaks(depth_mm, ends_at, dry_hours := 24) as
    _rarerain_independent_peaks(json_object('dry_hours', dry_hours), list([epoch(ends_at), depth_mm]::double[]));

comment on macro independent_peaks is 'independent_peaks(depth_mm, ends_at, dry_hours := 24)
Aggregate: the largest reading of each storm, as a list of {peaked_at, depth_mm}. Storms are parted by dry_hours with no reading of 0.1 mm.
Example: select unnest(independent_peaks(mm, ends_at), recursive := true) from (select date ''2000-01-01'' + range::integer as ends_at, greatest(40 * sin(range * range) - 20, 0) as mm from range(3652))';


create or replace macro pot_fit(depth_mm, ends_at, years, peaks_per_year := 2, dry_hours := 24) as
    _rarerain_pot_fit(list([epoch(ends_at), depth_mm]::double[]), years, peaks_per_year, dry_hours);

comment on macro pot_fit is 'pot_fit(depth_mm, ends_at, years, peaks_per_year := 2, dry_hours := 24)
Aggregate: an exponential distribution fitted to the largest independent peaks of one series of readings (Witter 1984, equations 2.2 to 2.8), as {location, scale, peaks, years, t, p_value, status}. location and scale are in mm. t and p_value test whether the peaks are exponential. years is how many years or seasons were recorded, which is count(depth_mm) over the readings in a whole one: 365.25 if daily, or 214 for April to October.
Example: select pot_fit(mm, ends_at, count(*) / 365.25) from (select date ''2000-01-01'' + range::integer as ends_at, greatest(40 * sin(range * range) - 20, 0) as mm from range(3652))';


create or replace macro pot_quantile(fit, return_period) as
    _rarerain_pot_quantile(_rarerain_pot(fit), return_period);

comment on macro pot_quantile is 'pot_quantile(fit, return_period)
The depth that a pot_fit gives for a return period of T years, as {depth_mm, standard_error_mm}. It is location + scale ln(peaks / years / EY), where EY = -ln(1 - 1 / T), so the return period is on the annual-maximum scale, as everywhere.
Example: select pot_quantile({location: 22.6, scale: 7.9, peaks: 58, years: 29}, 10)';


create or replace macro idf_fit(duration_hours, depth_mm) as
    _rarerain_idf_fit(list([duration_hours, depth_mm]::double[]));

comment on macro idf_fit is 'idf_fit(duration_hours, depth_mm)
Aggregate: the formula a / (duration_hours + b) ^ n for intensity in mm an hour (Witter 1984, equation 2.46), as {a, b, n, largest_error_percent, status}. Give it three or more durations of one return period, and use it only between them.
Example: select idf_fit(hours, mm) from (values (0.25, 24), (1, 41), (6, 66), (24, 90)) as depths(hours, mm)';


create or replace macro sewer_overflows(
    depth_mm, ends_at, storage_mm, pump_mm_h, runoff_coefficient := 1, depression_mm := 0, evaporation_mm_day := 2,
    dry_weather_mm_h := 0, rise_hours := 0, step_hours := 1
) as
    _rarerain_sewer_overflows(list([epoch(ends_at), depth_mm]::double[]), to_json({
        storage_mm: storage_mm, pump_mm_h: pump_mm_h, runoff_coefficient: runoff_coefficient, depression_mm: depression_mm,
        evaporation_mm_day: evaporation_mm_day, dry_weather_mm_h: dry_weather_mm_h, rise_hours: rise_hours, step_hours: step_hours
    }));

comment on macro sewer_overflows is 'sewer_overflows(depth_mm, ends_at, storage_mm, pump_mm_h, runoff_coefficient := 1, depression_mm := 0, evaporation_mm_day := 2, dry_weather_mm_h := 0, rise_hours := 0, step_hours := 1)
Aggregate: how often and how much a sewer with that storage and pump overflows under the readings of one gauge, as {years, overflows_per_year, overflow_mm_per_year, overflows, overflow_mm, rain_mm, dry_weather_mm, lost_mm, pumped_mm, left_mm, status}. It follows the water balance of the STORM model (Witter 1984, section 2.5.3). storage_mm is a depth over the drained area, and pump_mm_h and dry_weather_mm_h are in mm an hour. Rain first fills depression_mm, which evaporates in dry steps. The rest, times the coefficient, runs off through a triangular unit hydrograph that peaks after rise_hours.
Example: select sewer_overflows(greatest(60 * sin(range * range) - 59.9, 0) * 90, timestamp ''2000-01-01'' + to_hours(range), 7, 0.7) from range(8784)';
