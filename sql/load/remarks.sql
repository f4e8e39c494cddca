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

moved as (
    select file, gauge_id, max(great_circle_km(staged.latitude, staged.longitude, held.latitude, held.longitude)) as km
    from staged_gauges as staged
    join gauges as held using (gauge_id)
    where staged.incidental is null
        or gauge_id not in (
            select gauge_id from internal.gauge_statements semi join internal.standing_loads using (load_id)
            where incidental is null and latitude is not null
        )
    group by all
    having km >= 0.1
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
from staged_remarks

union all
select file, format(
    'It moves gauge {} by {:.1f} km{}. All of a gauge''s record moves with it. If that is wrong, withdraw this load.',
    arg_max(gauge_id, (km, gauge_id)), max(km), if(count(*) > 1, format(', and {} more gauges by less', count(*) - 1), '')
)
from moved
group by file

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
select file, format('{} values that it gives as missing are already held, and were kept. To take them out, blank them in the file that gave them.', sum(held_but_missing))
from file_counts
group by file
having sum(held_but_missing) > 0

union all
select file, format(
    '{} values that are now blank in it were taken out. The largest was {:g} mm. Withdrawing this load puts them back.',
    sum(blanked), max(largest_blanked_mm)
)
from file_counts
group by file
having sum(blanked) > 0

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
