-- One row for each gauge and kind of fault: the values that are set aside for it, the maxima that it puts in doubt,
-- or the years that it leaves out.
create or replace view internal.findings as
with aside as (
    select
        gauge_id, reason as flag, min(water_year) as first_year, max(water_year) as last_year, count(*) as count,
        any_value(kind) as kind, max(depth_mm) as largest_mm, min(reading_day) as first_day, max(reading_day) as last_day,
        arg_max(coalesce('on ' || reading_day, 'in ' || water_year), (depth_mm, ends_at, water_year)) as largest_when,
        count(distinct date_trunc('month', reading_day)) as months
    from set_aside
    group by gauge_id, reason, kind
)

select
    gauge_id, flag, 'set aside' as state, first_year, last_year, count,
    case
        when flag = 'false zeros' and months = 1 then format('No rain in all of {}, which its neighbours or its own climate belie.', strftime(first_day, '%B %Y'))
        when flag = 'false zeros' then format(
            'No rain in {} whole months from {} to {}, which its neighbours or its own climate belie.',
            months, strftime(first_day, '%B %Y'), strftime(last_day, '%B %Y')
        )
        when count = 1 then format('A {} of {:g} mm {}.', kind, largest_mm, largest_when)
        else format('{} {}, of up to {:g} mm {}.', count, replace(kind || 's', 'maximums', 'maxima'), largest_mm, largest_when)
    end as detail
from aside
union all
select
    gauge_id, flag, 'doubted', min(maxima.water_year), max(maxima.water_year), count(distinct maxima.water_year),
    arg_min(
        case when first_day < last_day then format('From {} to {}: ', first_day, last_day) when first_day = last_day then format('On {}: ', first_day) else '' end || detail,
        (abs(ln(duration_minutes / 1440)), -depth_mm, maxima.water_year, detail)
    )
from internal.flags
join internal.maxima using (gauge_id, duration_minutes)
where coalesce(flags.water_year = maxima.water_year, true) and not excluded
group by gauge_id, flag
union all
select gauge_id, 'incomplete years', 'left out', first_year, last_year, count, detail from internal.gappy_records;

-- One row for each load with maxima in use whose step nobody has declared.
create or replace view internal.undeclared_loads as
select
    load_id, file_name, count(*) as count, min(duration_minutes) as shortest_minutes,
    min(water_year) as first_year, max(water_year) as last_year
from internal.maxima
join loads using (load_id)
where step_minutes is null and not excluded and (select (json ->> '$.sliding.factors') is distinct from 'none' from internal.settings)
group by all;
