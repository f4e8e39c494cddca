-- One row for each gauge, step and day of the record. A multi-day total falls on its last day.
create or replace temp view days as
select gauge_id, step_minutes, month, day, span_minutes as minutes, depth_mm, load_id from record where step_minutes = 1440
union all
select gauge_id, step_minutes, month, day, sum(span_minutes)::integer, sum(depth_mm), max(load_id)
from record
where step_minutes < 1440
group by all;

-- `rainy_days` had any rain at all, in whatever unit, and `wet_days` a millimetre.
create or replace temp table months as
select
    gauge_id, step_minutes, date_trunc('month', min(day))::date as month, sum(minutes) / 1440 as days,
    count(*) filter (depth_mm >= 1) as wet_days, round(sum(depth_mm), 6) as total_mm, max(load_id) as load_id,
    count(*) filter (depth_mm > 0) as rainy_days, sum(ln(nullif(depth_mm, 0))) as sum_of_logs
from days
group by gauge_id, step_minutes, days.month;

insert into internal.gauge_months by name
select * exclude (rainy_days, sum_of_logs) from months;
