-- One row if all that is pending is additions to years that few gauges have reported yet, and otherwise none.
with counts as (
    select water_year, count(distinct gauge_id) as gauges
    from snapshot.internal.usable_maxima
    group by all
),

judged as (
    select *, max(gauges) over (order by water_year rows between 5 preceding and 1 preceding) as usual
    from counts
),

first_thin_year as (
    from judged
    where water_year > (select max(water_year) from judged where usual is null or gauges >= $min_share * usual)
    order by water_year
    limit 1
)

select water_year, gauges, usual, epoch(timezone('UTC', now()) - min(touched_at)) / 86400 as days_waited
from first_thin_year, snapshot.internal.touches
group by all
having bool_and(coalesce(first_year_added >= water_year, false));
