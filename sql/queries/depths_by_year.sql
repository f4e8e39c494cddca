-- One row for each year, with the design depth at a place in that year of a scenario.
with years as (
    select distinct round(unnest($years::double[])) as year
)
select
    year,
    unnest(design_estimate(
        $latitude, $longitude, $hours, $return_period, $method, $as_of,
        scenario := $scenario, year := year, rates := $rates
    ))
from years
order by year;
