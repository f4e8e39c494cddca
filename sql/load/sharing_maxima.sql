-- One row for each maximum that an exclusion would leave in use, though its window takes in the day of one that goes.
select distinct staying.duration_minutes, staying.water_year
from (from internal.maxima anti join going using (duration_minutes, water_year) where gauge_id = $gauge_id and not excluded) as staying
join going
    on staying.duration_minutes > going.duration_minutes
    and (staying.occurred_on - going.occurred_on) * 1440 between 0 and staying.duration_minutes - 1
order by all;
