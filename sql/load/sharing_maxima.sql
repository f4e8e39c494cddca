-- One row for each maximum that an exclusion would leave in use, though its window takes in the day of one that goes.
with own as (
    select *, coalesce(duration_minutes = $minutes, true) and coalesce(water_year = $water_year, true) as goes
    from internal.maxima
    where gauge_id = $gauge_id and not excluded
)

select distinct staying.duration_minutes, staying.water_year
from own as staying
join own as going
    on going.goes and not staying.goes and staying.duration_minutes > going.duration_minutes
    and (staying.occurred_on - going.occurred_on) * 1440 between 0 and staying.duration_minutes - 1
order by all;
