-- One row for each of some loads of readings in which most of three or more gauge-years give no maximum.
select load_id, count(*) filter (kept.gauge_id is null) as left_out, count(*) as years
from (select distinct load_id, gauge_id, water_year from internal.derived_maxima)
left join (select distinct gauge_id, water_year from internal.maxima) as kept using (gauge_id, water_year)
where list_contains($load_ids::integer[], load_id)
group by load_id
having years >= 3 and left_out > years / 2;
