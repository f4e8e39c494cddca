-- One row for each staged row that contradicts an earlier one in the same command. Exact repeats are harmless.
with places as (
    select kind, id, file, line, unnest(['name', 'latitude', 'longitude', 'elevation', 'mean annual rainfall']) as what,
        unnest([name, latitude::varchar, longitude::varchar, elevation_m::varchar, mean_annual_mm::varchar]) as value
    from (from staged_places where incidental is null qualify count(*) over (partition by kind, id) > 1)
),

repeated_maxima as (
    select gauge_id, duration_minutes, water_year
    from staged_maxima
    group by all
    having count(*) > 1
),

claims as (
    select file, line, format('the {} of {} {}', what, kind, id) as subject, value
    from places

    union all
    select file, line, format('the {} of {} {}', name, kind, id), value::varchar
    from staged_descriptors

    union all
    select file, line,
        format('the {} {} {} of gauge {}', water_year, hours_text(duration_minutes),
            unnest(['maximum', 'maximum''s date', 'maximum''s step']), gauge_id),
        unnest([depth_mm::varchar || ' mm', occurred_on::varchar, hours_text(step_minutes)])
    from staged_maxima
    semi join repeated_maxima using (gauge_id, duration_minutes, water_year)
),

compared as (
    select *, first({'file': file, 'line': line, 'value': value}) over (partition by subject order by file, line) as other
    from claims
    where value is not null
)

select
    file,
    line,
    format('{} is {}, but it is {}', subject, value, other.value) as cause,
    other.file as other_file,
    other.line as other_line,
    if(file = other.file, 'Remove one of the two.', 'To revise the first, load the second in a later command.') as way_out,
    count(*) over () as total
from compared
where value != other.value
order by file, line, cause
limit $shown;
