-- One row for each duration held.
with records as (
    select duration_hours, count(*) as years, count(*) filter (depth_mm > 0 and not tail_only) as index_years, count(latitude) > 0 as is_located,
        min(water_year) as first_year, max(water_year) as last_year
    from annual_maxima
    join gauges using (gauge_id)
    group by gauge_id, duration_hours
)

select
    duration_hours,
    count(*) as gauges,
    count(*) filter (index_years >= $min_years and is_located) as usable_gauges,
    sum(years)::bigint as maxima,
    min(first_year) as first_year,
    max(last_year) as last_year,
    max(years) as longest_record
from records
group by all
order by duration_hours;
