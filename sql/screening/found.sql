-- One row for each thing that is set aside or doubted, as the smallest unit in which a load can add to it.
create or replace temp view found as
select 'set aside' as state, gauge_id, reason as flag, water_year::varchar as part, count(*) as count, max(load_id) as load_id
from set_aside
group by all
union all
select 'left out', gauge_id, 'incomplete years', '', 1, load_id from internal.gappy_records
union all
select 'doubted', gauge_id, flag, first_day::varchar, 1, load_id from doubted_readings
union all
select 'doubted', gauge_id, flag, coalesce(flags.water_year::varchar, ''), 1, max(load_id)
from internal.flags
left join internal.maxima using (gauge_id, duration_minutes, water_year)
where first_day is null or flag = 'above neighbours'
group by gauge_id, flag, flags.water_year;

create or replace temp table found_before as from found;
