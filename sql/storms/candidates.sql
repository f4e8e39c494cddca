-- The days that no analyst has excluded.
create temp table trusted as
select gauge_id, reading_day, depth_mm, water_year
from (select *, _rarerain_year_of(reading_day) as water_year from _rarerain_days()) as days
semi join (from gauges where latitude is not null) using (gauge_id)
where not _rarerain_excluded(days.gauge_id, reading_day);

-- A thin network misses storms, which would lower the rate. So only whole years with half the most readings count.
create temp table dense_years as
select water_year
from trusted
group by water_year
qualify count(*) >= max(count(*)) over () / 2 and count(distinct reading_day) >= 0.9 * max(count(distinct reading_day)) over ();

create temp table totalled as
select row_number() over (order by gauge_id) - 1 as gauge, gauge_id, latitude, longitude
from gauges
semi join trusted using (gauge_id);

create temp table totals as
select gauge, reading_day as last_day, $factor * sum(depth_mm) over storm as total_mm
from trusted
join totalled using (gauge_id)
semi join dense_years using (water_year)
window storm as (partition by gauge_id order by reading_day range between to_days($days::integer - 1) preceding and current row)
qualify count(*) over storm = $days
order by last_day;

select gauge_id, last_day, total_mm, latitude, longitude
from totals
join totalled using (gauge)
where total_mm >= $threshold_mm
order by total_mm desc, last_day, gauge_id
limit 50001;
