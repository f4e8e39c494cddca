-- One row for each gauge, with the span of its maxima.
select gauges.*, coalesce(years, 0) as years, first_year, last_year
from gauges
left join (
    select gauge_id, count(distinct water_year) as years, min(water_year) as first_year, max(water_year) as last_year
    from annual_maxima
    group by all
) using (gauge_id)
order by gauge_id
