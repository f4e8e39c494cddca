-- One row for each of about $count days spread through the catalogue's years, with the gauges that reported on it.
-- The golden ratio keeps the days from falling in step with the week or the year.
with days as (
    select last_day, row_number() over (order by last_day) - 1 as place, count(*) over () as days
    from (select distinct last_day from totals)
),

sampled as (
    select last_day
    from days
    where place in (select floor((draw + draw * 0.6180339887 % 1) / $count * (select max(days) from days)) from range($count) as draws(draw))
)

select list(gauge order by gauge)
from totals
semi join sampled using (last_day)
group by last_day
order by last_day;
