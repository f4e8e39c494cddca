-- Doubts about the readings behind derived maxima.
update internal.stretches as own
set accepted = is_accepted(own.gauge_id, own.flag, null, null, own.first_day, own.last_day, own.load_id);

-- One row for each large maximum of up to a day, with the most that its neighbours read on that day or the next on
-- either side, since gauges are read at different hours. GHCN-Daily corroborates its values so.
create or replace temp table large_days as
with large as (
    select gauge_id, duration_minutes, water_year, depth_mm, occurred_on
    from checked
    join usual using (gauge_id, duration_minutes)
    where derived and duration_minutes <= 1440 and depth_mm >= 2.5 * median_mm
),

asked as (
    select large.*, neighbour_id, rank, unnest([occurred_on - 1, occurred_on, occurred_on + 1]) as day
    from large
    join nearest_others('read_gauges', 24) using (gauge_id)
),

answers as (
    select gauge_id as neighbour_id, day, sum(depth_mm) as day_mm
    from (select *, day_of(ends_at) as day from readings anti join internal.set_aside_readings using (gauge_id, step_minutes, slot)) as read
    semi join asked on asked.neighbour_id = read.gauge_id and asked.day = read.day
    group by gauge_id, step_minutes, day
),

witnesses as (
    select gauge_id, duration_minutes, water_year, depth_mm, occurred_on, rank, max(day_mm) as day_mm, count(distinct day) = 3 as read_all
    from asked
    join answers using (neighbour_id, day)
    group by all
)

select
    gauge_id, duration_minutes, water_year, depth_mm, occurred_on, count(*) filter (read_all) as witnesses,
    max(day_mm) as their_mm, depth_mm <= 4 * their_mm as is_borne_out
from (from witnesses qualify row_number() over (partition by gauge_id, duration_minutes, water_year order by rank) <= 8)
group by gauge_id, duration_minutes, water_year, depth_mm, occurred_on;

-- Neighbours whose years are too incomplete to give maxima can still bear a storm out.
delete from internal.flags
where flag = 'above its record'
    and (gauge_id, water_year) in (select (gauge_id, water_year) from large_days group by gauge_id, water_year having bool_and(is_borne_out));

-- A stretch casts doubt on a maximum whose window it touches, and on any year of which it fills a tenth.
insert into internal.flags by name
with stretches as (
    select gauge_id, flag, first_day, last_day, detail, 0 as duration_minutes from internal.stretches where not accepted
    union all by name
    select
        gauge_id, duration_minutes, 'above neighbours' as flag, occurred_on as first_day, occurred_on as last_day,
        format('{:g} mm fell in {}, and none of {} neighbours read over {:g} mm on that day or the next on either side.',
            depth_mm, hours_text(duration_minutes), witnesses, round(their_mm, 1)) as detail
    from large_days
    where witnesses >= 3 and not is_borne_out
),

by_year as (
    select
        *, greatest(
            least(last_day + 1, year_start(water_year + 1)::date) - greatest(first_day, year_start(water_year)::date), 0
        ) as days_in_year
    from (select *, unnest(range(year_of(first_day::timestamp) - 1, year_of(last_day::timestamp) + 2)) as water_year from stretches)
),

met as (
    select
        checked.gauge_id, checked.duration_minutes, checked.water_year, flag, detail, first_day, last_day, days_in_year,
        occurred_on >= first_day and occurred_on - ceil((checked.duration_minutes - step_minutes) / 1440)::integer <= last_day as is_touched
    from checked
    join by_year using (gauge_id, water_year)
    where derived and checked.duration_minutes >= by_year.duration_minutes
        -- A weekend's total has little bearing on a window of a week, nor the date of midnight on one of a single reading.
        and not (flag = 'weekend totals' and checked.duration_minutes >= 7 * 1440)
        and not (flag = 'midnight misdated' and checked.duration_minutes = step_minutes)
)

select gauge_id, duration_minutes, water_year, flag, unnest(arg_max(struct_pack(detail, first_day, last_day), (is_touched is true, days_in_year, first_day, detail)))
from met
group by gauge_id, duration_minutes, water_year, flag
having bool_or(is_touched) or sum(days_in_year) >= 3 * (last_month() - first_month() + 1);
