-- One row for each maximum derived from readings, and whether its year passes the rules.
create or replace view internal.judged_years as
with rules as (
    select
        derived_with ->> '$.series.completeness' as completeness_rule,
        (derived_with ->> '$.series.min_share')::double as min_share,
        (derived_with ->> '$.series.keep_large_storms')::boolean as keep_large_storms,
        (derived_with ->> '$.series.large_storm_quantile')::double as large_storm_quantile
    from internal.settings
),

measured as (
    select
        derived_maxima.*, rules.*,
        case when completeness_rule = 'each_month' then least_month_share else year_share end as completeness,
        completeness >= min_share as is_complete
    from internal.derived_maxima, rules
),

ranked as (
    select gauge_id, step_minutes, duration_minutes, list_sort(list(depth_mm)) as depths,
        1 + any_value(large_storm_quantile) * (count(*) - 1) as rank
    from measured
    where is_complete and keep_large_storms
    group by all
    having count(*) >= 5
),

large_storms as (
    select gauge_id, step_minutes, duration_minutes,
        depths[floor(rank)::integer] + (rank % 1) * (depths[ceil(rank)::integer] - depths[floor(rank)::integer]) as large_mm
    from ranked
),

offered as (
    select measured.*, large_mm, is_complete or coalesce(depth_mm >= large_mm and depth_mm > 0, false) as would_pass
    from measured
    left join large_storms using (gauge_id, step_minutes, duration_minutes)
),

-- A storm leaves one of two years only if both would give a maximum, so that it is never lost.
sharing as (
    select gauge_id, step_minutes, duration_minutes, shares_storm_with as water_year, true as other_would_pass
    from offered
    where would_pass and shares_storm_with is not null
),

parted as (
    select * replace (
        case when would_pass and other_would_pass then apart_mm else depth_mm end as depth_mm,
        case when would_pass and other_would_pass then apart_on else occurred_on end as occurred_on,
        case when would_pass and other_would_pass then shares_storm_with end as shares_storm_with
    )
    from offered
    left join sharing using (gauge_id, step_minutes, duration_minutes, water_year)
),

-- Where a gauge has readings at two steps, a complete year comes first, and then the finer step.
judged as (
    select
        *, is_complete or coalesce(depth_mm >= large_mm and depth_mm > 0, false) as passes,
        1 = row_number() over (
            partition by gauge_id, duration_minutes, water_year order by is_complete desc, passes desc, step_minutes
        ) as is_first
    from parted
)

-- A gauge's large storms of incomplete years share out between them all the time that it was watched in such years.
select
    *, passes and is_first as is_chosen,
    case when is_chosen and not is_complete then greatest(
        round(sum(year_share) filter (is_first and not is_complete) over record / count(*) filter (passes and is_first and not is_complete) over record, 6), 1
    ) end as stands_for_years
from judged
window record as (partition by gauge_id, duration_minutes);

-- One row for each maximum that was loaded or derived, and why it was kept or left out.
create or replace view year_screening as
with offered as (
    select
        gauge_id, duration_minutes, water_year, judged.step_minutes, judged.depth_mm, completeness,
        coalesce(is_chosen and maxima.derived, false) as is_held, set_aside, judged.shares_storm_with,
        case
            when not passes then 'incomplete by the ' || completeness_rule || ' rule'
            when not is_chosen then 'readings at another step are used'
            when not maxima.derived then 'a loaded maximum is used'
            when is_complete then 'complete'
            else 'incomplete, but holds a large storm'
        end as reason
    from internal.judged_years as judged
    left join internal.maxima using (gauge_id, duration_minutes, water_year)

    union all
    select gauge_id, duration_minutes, water_year, step_minutes, depth_mm, null, true, set_aside, null, 'loaded as a maximum'
    from internal.maxima
    where not derived
),

excluded as (
    select maxima.gauge_id, maxima.duration_minutes, maxima.water_year, arg_max(reason, exclusions.load_id) as because
    from internal.maxima
    join exclusions on exclusions.gauge_id = maxima.gauge_id
    where coalesce(duration_hours = duration_minutes / 60, true) and coalesce(exclusions.water_year = maxima.water_year, true)
    group by all
)

select
    gauge_id, duration_minutes / 60 as duration_hours, water_year, step_minutes / 60 as step_hours, depth_mm, completeness,
    is_held and because is null and set_aside is null as kept,
    case
        when is_held and because is not null then 'excluded: ' || because
        when is_held and set_aside is not null then 'set aside: ' || set_aside
        else reason
    end as reason,
    shares_storm_with
from offered
left join excluded using (gauge_id, duration_minutes, water_year);
