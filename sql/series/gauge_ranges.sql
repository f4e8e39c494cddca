-- One row for each run of gauges, in order of id, that holds about as many readings as the parameter says.
-- The caller puts `sizes` before this, with one or more counts of readings for each gauge.
select min(gauge_id) as first_gauge, max(gauge_id) as last_gauge
from (
    select gauge_id, (sum(sum(readings)) over (order by gauge_id) - 1) // ?::bigint as run
    from sizes
    group by gauge_id
)
group by run
order by run;
