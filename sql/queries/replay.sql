-- One row for each of some evenly spaced water years, ending with the last: the estimate with the records up to it.
with span as (
    select min(water_year) + 9 as first_year, max(water_year) as last_year from annual_maxima
),

years as (
    select unnest(range(last_year, least(first_year, last_year) - 1, -greatest(ceil((last_year - first_year + 1) / $most), 1)::bigint)) as year
    from span
)

select year as as_of, unnest(design_estimate($latitude, $longitude, $duration_hours, $return_period, $method, year))
from years
order by as_of;
