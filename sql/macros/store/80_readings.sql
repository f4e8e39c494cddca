-- One row for each gauge and whole day: its daily reading, or else the sum of shorter ones that fill the day.
create or replace macro _rarerain_days() as table
    select gauge_id, reading_day, depth_mm from memory.rainfall where step_hours = 24 and depth_mm is not null
    union all
    select gauge_id, reading_day, arg_max(total_mm, step_hours)
    from (
        select gauge_id, reading_day, step_hours, sum(depth_mm) as total_mm
        from memory.rainfall
        where step_hours < 24
        group by all
        having round(count(depth_mm) * step_hours, 3) = 24
    )
    anti join (from memory.rainfall where step_hours = 24 and depth_mm is not null) using (gauge_id, reading_day)
    group by all;


-- An exclusion of any duration takes that gauge's readings of the year out of areal rainfall, storms and yearly characteristics.
create or replace macro _rarerain_excluded(gauge, day) as
    exists (from snapshot.exclusions as exclusions where exclusions.gauge_id = gauge and coalesce(exclusions.water_year = _rarerain_year_of(day), true));


create or replace macro _rarerain_season(months) as
    case
        when months is null then _rarerain_months()
        when len(months) > 0 and list_has_all(range(1, 13), months) then list_distinct(months)
        else error('months must be a list of months from 1 to 12, such as [6, 7, 8].')
    end;


-- Those days, in the seasons of which a gauge has at least 95%.
create or replace macro _rarerain_seasons(months) as table
    select *, _rarerain_year_of(reading_day) as water_year
    from _rarerain_days() as days
    where list_contains(_rarerain_season(months), month(reading_day)) and not _rarerain_excluded(days.gauge_id, reading_day)
    qualify count(*) over (partition by gauge_id, water_year)
        >= 0.95 * list_sum(list_select([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], _rarerain_season(months)));


create or replace macro yearly_characteristics(thresholds_mm := [15, 25], months := null) as table
    with counted as (
        select
            gauge_id, water_year, threshold_mm, count(*) as days,
            if(threshold_mm is null, sum(depth_mm), count(*) filter (depth_mm > threshold_mm)) as value,
            if(threshold_mm is null, value, sqrt(value) + sqrt(value + 1)) as transformed
        from _rarerain_seasons(months), unnest(list_prepend(null, list_distinct(thresholds_mm::double[]))) as thresholds(threshold_mm)
        group by gauge_id, water_year, threshold_mm
    ),

    -- Each gauge's own level comes off first, or a wet gauge that opens would look like a wet year.
    centred as (
        select *, transformed - avg(transformed) over (partition by gauge_id, threshold_mm) as anomaly from counted
    )

    select * exclude (anomaly), transformed - avg(anomaly) over (partition by water_year, threshold_mm) as reduced
    from centred;

comment on macro table yearly_characteristics is 'yearly_characteristics(thresholds_mm := [15, 25], months := NULL)
One row for each gauge, year and threshold: value is the count of days above it, or the total in mm where threshold_mm is NULL. transformed is sqrt(count) + sqrt(count + 1), which makes counts more nearly normal. reduced is that less the whole network''s departure from normal in that year, so that a change at one gauge stands out. months is by default the store''s season, and a year counts only if it has readings on 95% of those days.
Example: from yearly_characteristics(months := [5, 6, 7, 8, 9])';


create or replace macro lowry_comparison(weather_types, change_after, months := null) as table
    with yearly as (
        select gauge_id, water_year, water_year > change_after as is_after, weather_type, count(*) as days, avg(depth_mm) as mean_mm
        from _rarerain_seasons(months)
        left join (
            select
                reading_day::date as reading_day,
                if(count(distinct weather_type) > 1, error('weather_types gives a day two types.'), min(weather_type)) as weather_type
            from query_table(weather_types)
            group by all
        ) using (reading_day)
        group by all
    ),

    periods as (
        select gauge_id, count(distinct water_year) filter (not is_after) as years_before, count(distinct water_year) filter (is_after) as years_after
        from yearly
        group by all
        having years_before > 0 and years_after > 0
    ),

    compared as (
        select
            gauge_id, weather_type,
            coalesce(sum(days) filter (not is_after), 0) / years_before as days_before,
            coalesce(sum(days) filter (is_after), 0) / years_after as days_after,
            weighted_avg(mean_mm, if(is_after, null, days)) as mean_before_mm,
            weighted_avg(mean_mm, if(is_after, days, null)) as mean_after_mm,
            mean_after_mm - mean_before_mm as difference_mm,
            -- The slope on a step is the difference of two means, and its t is that of the two-sample test.
            regr_r2(sqrt(mean_mm) + sqrt(mean_mm + 1), is_after::integer) as explained,
            regr_slope(sqrt(mean_mm) + sqrt(mean_mm + 1), is_after::integer) as step,
            count(*) - 2 as freedom
        from yearly
        join periods using (gauge_id)
        group by gauge_id, weather_type, years_before, years_after
    )

    select
        * exclude (explained, step, freedom),
        if(freedom > 0 and explained < 1 and isfinite(step), sign(step) * sqrt(freedom * explained / (1 - explained)), null) as t,
        struct_extract(_rarerain_student_p(t, freedom), 'value') as p_value,
        coalesce(difference_mm, 0) * least(days_before, days_after)
            + (days_after - days_before) * if(days_after > days_before, mean_after_mm, mean_before_mm) as contribution_mm,
        sum(contribution_mm) over (partition by gauge_id) as seasonal_change_mm
    from compared;

comment on macro table lowry_comparison is 'lowry_comparison(weather_types, change_after, months := NULL)
Lowry''s comparison, which tells a change in the rain of each type of weather from a change in how often that type comes. There is one row for each gauge and weather type, with its days a year and mean daily rain up to the year change_after and since, a t test of the yearly means, and the type''s share of the change in the seasonal total. weather_types names your table of reading_day and weather_type. Days that it lacks have the type NULL.
Example: with days as (select distinct reading_day, day(reading_day) % 3 as weather_type from rainfall) from lowry_comparison(days, 2000)';


create or replace macro tail_shift(threshold_mm := 15, months := null) as table
    select
        gauge_id, split_mm, count(*) filter (depth_mm < split_mm) as lower_days, count(*) - lower_days as upper_days,
        -- This is equation 2.57 when the split is even, which rounded readings seldom allow.
        (lower_days - count(*) * share) / nullif(sqrt(count(*) * share * (1 - share)), 0) as z,
        struct_extract(_rarerain_student_p(z, 'infinity'::double), 'value') as p_value
    from (
        select *, avg((depth_mm < split_mm)::integer) over () as share
        from (
            select gauge_id, depth_mm, median(depth_mm) over () as split_mm
            from _rarerain_days() as days
            where depth_mm >= threshold_mm and list_contains(_rarerain_season(months), month(reading_day))
                and not _rarerain_excluded(days.gauge_id, reading_day)
        )
    )
    group by gauge_id, split_mm, share;

comment on macro table tail_shift is 'tail_shift(threshold_mm := 15, months := NULL)
One row for each gauge, to test whether its heavy days are heavier than the network''s (Witter 1984, equation 2.57). Its days with threshold_mm or more are counted in two classes: below the network''s median of such days, and from it up. z is negative where its heavy days are heavier. Give z to partition_tests to compare urban and rural gauges.
Example: from tail_shift(15)';
