-- One row for each staged value that cannot be true.
with problems (file, line, cause, way_out) as (
    select file, line, format('latitude {:g} is outside -90 to 90', latitude),
        'Give WGS84 degrees, and check that latitude and longitude are not swapped. If they are projected, name the system with --crs.'
    from staged_places where abs(latitude) > 90

    union all
    select file, line, format('longitude {:g} is outside -180 to 180', longitude),
        'Give WGS84 degrees, with west negative.'
    from staged_places where abs(longitude) > 180

    union all
    select file, line, format('elevation {:g} m is not on land', elevation_m),
        'Check its unit, or leave it blank if it is not known.'
    from staged_places where elevation_m not between -450 and 8850

    union all
    select file, line, format('a mean annual rainfall of {:g} mm is impossible', mean_annual_mm),
        'Check its unit, or leave it blank if it is not known.'
    from staged_places where mean_annual_mm <= 0 or mean_annual_mm > 15000

    union all
    select file, line,
        format('a maximum of {} cannot come from readings {} apart', hours_text(duration_minutes), hours_text(step_minutes)),
        'Correct the duration or the step.'
    from staged_maxima where duration_minutes % nullif(step_minutes, 0) != 0

    union all
    select file, line, format('the date {} cannot lie in the water year {}', occurred_on, water_year),
        'Correct the date or the year.'
    from staged_maxima where abs(year(occurred_on) - water_year) > 1
)

select *, count(*) over () as total
from (
    select *, null as fixes from problems
    union all
    select file, line, negative_fault(depth_mm), negative_way_out(), as_missing(depth_mm, mm_per_unit)
    from staged_maxima join staged_files using (file) where depth_mm < 0 and rejected is not true
)
order by file, line, cause
limit $shown;
