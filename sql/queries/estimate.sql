-- One row for each duration and return period at a place. With no durations given, all that are held.
with durations as (
    select round(unnest(coalesce($durations::double[], _rarerain_durations())) * 60) / 60 as duration_hours
    union
    select duration_minutes / 60 from snapshot.internal.usable_maxima where $durations is null and _rarerain_durations() = []
),

return_periods as (
    select distinct unnest(coalesce($periods::double[], _rarerain_return_periods())) as return_period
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
