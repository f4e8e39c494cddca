-- One row for each stretch of a gauge's readings that is doubted, and for each month of false zeros.
select 'Readings doubted' as label, first_day, last_day
from doubted_readings
where gauge_id = $gauge_id
union all
select 'False zeros, set aside', min(reading_day), max(reading_day)
from set_aside
where gauge_id = $gauge_id and reason = 'false zeros'
group by date_trunc('month', reading_day)
order by all;
