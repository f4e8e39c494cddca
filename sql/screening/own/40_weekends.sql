-- Days of the week on which a gauge goes unread, though nothing marks the next reading as a total.
-- As in Viney and Bates (2004), each year's rainy days should fall on all weekdays alike.
insert into internal.stretches by name
with weekdays as (
    select
        gauge_id, year_of_month(month) as water_year, (day - date '0001-01-01') % 7 + 1 as weekday,
        count(*) as days, count(nullif(depth_mm, 0)) as rainy, sum(depth_mm) as total_mm,
        count(nullif(span_minutes, 1440)) as marked, min(day) as first_day, max(day) as last_day, max(load_id) as load_id
    from record
    where step_minutes = 1440
    group by all
),

uneven as (
    from weekdays
    window whole_year as (partition by gauge_id, water_year)
    qualify sum(marked) over whole_year < 5 and sum(rainy) over whole_year >= 10
        and (count(*) over whole_year < 7 or min(rainy) over whole_year <= 0.4 * avg(rainy) over whole_year)
),

-- One row for each way in which the `unread` days before one weekday could be booked on it.
blocks as (
    select
        gauge_id, water_year, booked_on, unread, min(first_day) as first_day, max(last_day) as last_day, max(load_id) as load_id,
        sum(rainy) as rainy_days, sum(if((booked_on - weekday + 7) % 7 between 1 and unread, rainy, 0)) as rainy_unread,
        sum(if((booked_on - weekday + 7) % 7 between 1 and unread, days, 0)) / unread < max(days) / 2 as is_absent,
        sum(if(weekday = booked_on, rainy, 0)) as rainy_booked, sum(if(weekday = booked_on, total_mm, 0)) as booked_mm,
        sum(if((booked_on - weekday + 7) % 7 > unread, total_mm, 0)) as other_mm
    from uneven, range(1, 8) as next_days(booked_on), range(1, 7) as lengths(unread)
    group by gauge_id, water_year, booked_on, unread
),

-- The evidence is the log of a binomial likelihood ratio.
years as (
    select
        *, rainy_unread / rainy_days as seen, unread / 7 as due,
        rainy_days * (seen * ln(greatest(seen, 1e-9) / due) + (1 - seen) * ln(greatest(1 - seen, 1e-9) / (1 - due))) as evidence
    from blocks
    where seen <= 0.3 * due and evidence >= 4
    qualify row_number() over (partition by gauge_id, water_year order by evidence desc, unread, booked_on) = 1
),

runs as (
    select *, sum(starts_run) over (partition by gauge_id, booked_on, is_absent order by water_year) as run
    from (
        select *, coalesce(water_year - lag(water_year) over (partition by gauge_id, booked_on, is_absent order by water_year) > 3, true)::integer as starts_run
        from years
    )
),

-- Days with no row are honestly missing, unless the next one is both rainier and wetter than the rest.
found as (
    select
        gauge_id, booked_on, min(first_day) as first_day, max(last_day) as last_day, max(load_id) as load_id,
        arg_max(unread, (evidence, water_year)) as days_unread, sum(rainy_unread) / sum(rainy_days * due) as share_seen,
        sum(booked_mm) / nullif(sum(other_mm / nullif(6 - unread, 0)), 0) as booked_ratio,
        sum((rainy_days - rainy_unread) / (7 - unread)) as rainy_due
    from runs
    group by gauge_id, booked_on, is_absent, run
    having sum(evidence) >= 10 + 3 * count(*)
        and (not is_absent or (booked_ratio >= 1.4 and sum(rainy_booked) > rainy_due + 3 * sqrt(rainy_due)))
)

select
    gauge_id, 'weekend totals' as flag, first_day, last_day, load_id,
    format(
        'Rain is read on {}s only {:.0f}% as often as is due{}.',
        weekday_name(booked_on - days_unread)
            || case when days_unread > 1 then if(days_unread = 2, 's and ', 's to ') || weekday_name(booked_on - 1) else '' end,
        100 * share_seen,
        coalesce(format(', and {}s get {:.1f} times the rain of other days', weekday_name(booked_on), booked_ratio), '')
    ) as detail
from found;
