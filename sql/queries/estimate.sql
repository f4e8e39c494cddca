-- One row for each duration and return period at a place. With no durations given, all that are held.
with durations as (
    select round(unnest($durations::double[]) * 60) / 60 as duration_hours
    union
    select duration_hours from annual_maxima where len($durations::double[]) = 0
),

return_periods as (
    select distinct unnest($periods::double[]) as return_period
)

select
    $latitude as latitude,
    $longitude as longitude,
    $method as method,
    duration_hours,
    return_period,
    unnest(design_estimate($latitude, $longitude, duration_hours, return_period, $method, $as_of))
from durations, return_periods
order by duration_hours, return_period;
