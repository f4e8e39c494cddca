-- No value is in doubt here, but the user should know that a long record counts for little, and why.
delete from internal.gappy_records;

create or replace temp table gappy as
with years as (
    select gauge_id, water_year, max(load_id) as load_id, max(year_share) as share,
        max(if($completeness = 'each_month', least_month_share, year_share)) >= $min_share as is_complete
    from internal.derived_maxima
    group by all
)

select
    gauge_id, count(*) as years, count(*) filter (not is_complete) as count, max(load_id) as load_id,
    min(water_year) filter (not is_complete) as first_year, max(water_year) filter (not is_complete) as last_year,
    median(share) filter (not is_complete) as usual_share
from years
group by gauge_id
having years >= 10 and count > years / 2;

insert into internal.gappy_records by name
with weekdays as (
    select gauge_id, weekday, count(*) filter (readings.gauge_id is not null) as readings
    from (select gauge_id, unnest(range(1, 8)) as weekday from gappy) as week
    left join (select gauge_id, isodow(day_of(ends_at)) as weekday from readings semi join gappy using (gauge_id)) as readings using (gauge_id, weekday)
    group by gauge_id, weekday
),

seldom_read as (
    select gauge_id, string_agg(weekday_name(weekday) || 's', ' and ' order by weekday) as names
    from (from weekdays qualify readings < 0.7 * max(readings) over (partition by gauge_id))
    group by gauge_id
)

select
    gauge_id, first_year, last_year, count, load_id,
    format(
        '{} of its {} years are incomplete, with about {:.0f}% of their readings{}. They give no index, and only their large storms are used.',
        count, years, 100 * usual_share, coalesce(', as ' || names || ' are missing', '')
    ) as detail
from gappy
left join seldom_read using (gauge_id)
where not is_accepted(gappy.gauge_id, 'incomplete years', null, null, null::date, null::date, 0);
