-- One row for each thing that the user should know about a staged file that can be loaded.
with unlocated as (
    select file, count(*) as gauges, min(gauge_id) as example
    from staged_series
    where gauge_id not in (
        select gauge_id from gauges where latitude is not null
        union
        select gauge_id from staged_gauges
    )
    group by file
),

rejected as (
    select file, count(*) as readings, arg_max(struct_pack(depth_mm, gauge_id, line), depth_mm) as largest
    from staged_readings
    where rejected and depth_mm is not null
    group by file
),

misdated as (
    select file, count(*) as maxima
    from staged_maxima
    join staged_files using (file)
    where year(occurred_on) - (month(occurred_on) < start_month)::integer + name_offset != water_year
    group by file
)

select file, format(
    'Unused until a gauges file gives coordinates: gauge {}{}.', example, if(gauges > 1, format(' and {} more', gauges - 1), '')
)
from unlocated

union all
select file, format(
    '{} readings that the agency flags as faulty were left out. The largest is {:g} mm, on line {}.', readings, largest.depth_mm, largest.line
)
from rejected

union all
select file, format('{} maxima are dated outside their year. If the file has another kind of year, declare it with --year-start-month.', maxima)
from misdated

union all
select file, format('{} maxima are of years to come, such as {} on line {}.', count(*), max(water_year), arg_max(line, water_year))
from staged_maxima
where water_year > year(today()) + 1
group by file

union all
select distinct file, format('The readings were taken to be {} apart. If not, use --step-hours.', hours_text(usual_minutes))
from staged_steps
where lacks_steps and usual_minutes not in (60, 1440)

union all
select file, format('{} values that it gives as missing are already held, and were kept.', sum(held_but_missing))
from file_counts
group by file
having sum(held_but_missing) > 0

union all
select file, 'It replaced readings that were taken at another hour. If this is another station with the same number, withdraw it and use --id-prefix.'
from file_counts
group by file
having sum(at_another_hour) > 0

union all
select file, format('Catchment {} was {}, and is now {}. If these are two, withdraw this load and give each its own catchment_id.', catchment_id, held.name, staged.name)
from staged_catchments as staged
join catchments as held using (catchment_id)
where staged.name != held.name and staged.geometry != held.geometry

union all
select file, format('Site {} has the id of a gauge, and takes its place in design_rainfall.', min(site_id))
from staged_sites
where site_id in (select gauge_id from gauges union select gauge_id from staged_gauges)
group by file;
