-- Months that nobody read, written as zeros. The evidence is the number of wet days that a run of dry months lacks.
create or replace temp table whole_months as
from internal.gauge_months where days >= 20;

create or replace temp table false_zeros as
with dry as (
    select *, month_number(month) - row_number() over (partition by gauge_id, step_minutes order by month) as run
    from whole_months
    where total_mm = 0
),

-- What the gauge has in that month when it rains at all. A month in which it never has is a dry season.
seasons as (
    select
        gauge_id, step_minutes, month(month) as season,
        coalesce(median(wet_days) filter (total_mm > 0), if(count(*) >= 5, 0, null)) as own_days
    from whole_months
    semi join dry using (gauge_id, step_minutes)
    group by all
),

never_wet as (
    select gauge_id, step_minutes, true as is_never_wet from whole_months group by all having max(total_mm) = 0
),

-- The five nearest gauges that were read that month, whether or not they had rain.
beside as (
    select gauge_id, step_minutes, month, count(*) as neighbours, quantile_disc(wet_days, 0.5) as their_days, median(total_mm) as their_mm
    from (
        select dry.gauge_id, dry.step_minutes, dry.month, rank, max(other.wet_days) as wet_days, max(other.total_mm) as total_mm
        from dry
        join nearest_others('read_gauges', 24) using (gauge_id)
        join whole_months as other on other.gauge_id = neighbour_id and other.month = dry.month
        group by dry.gauge_id, dry.step_minutes, dry.month, rank
        qualify row_number() over (partition by dry.gauge_id, dry.step_minutes, dry.month order by rank) <= 5
    )
    group by all
),

-- Any month can lack two wet days by chance. A gauge in a rain shadow is not expected to match its neighbours.
weighed as (
    select
        dry.*, their_days, their_mm, own_days,
        greatest(coalesce(least(their_days, if(is_never_wet, null, 1.5 * own_days)), 0) - 2, 0)
            * if(their_mm >= 25 and their_days is not null, if(neighbours > 1, 1, 0.6), 0) as by_neighbours,
        greatest(coalesce(own_days, 0) - 2, 0) as by_climate
    from dry
    join seasons on (seasons.gauge_id, seasons.step_minutes, season) = (dry.gauge_id, dry.step_minutes, month(dry.month))
    left join never_wet on (never_wet.gauge_id, never_wet.step_minutes) = (dry.gauge_id, dry.step_minutes)
    left join beside on (beside.gauge_id, beside.step_minutes, beside.month) = (dry.gauge_id, dry.step_minutes, dry.month)
),

runs as (
    select
        gauge_id, step_minutes, min(month) as first_day, last_day(max(month)) as last_day, max(load_id) as load_id,
        sum(by_neighbours) as by_neighbours, sum(if(their_days is null, by_climate, 0)) as unwitnessed,
        sum(by_climate) as by_climate, sum(their_days) as their_days, sum(own_days) as own_days
    from weighed
    group by gauge_id, step_minutes, run
),

judged as (
    select *, by_neighbours >= 6 or by_climate >= 50 as is_certain, is_certain or by_climate >= 25 as is_likely from runs
),

-- A gauge that has shown the habit three times needs less evidence for the rest.
habits as (
    select
        *, (by_neighbours >= 1 or unwitnessed >= 4) and count(*) filter (is_likely) over own >= 3 as is_of_a_habit,
        count(*) filter (is_certain) over own >= 3 as habit_is_certain
    from judged
    window own as (partition by gauge_id, step_minutes)
)

select
    gauge_id, step_minutes, first_day, last_day, load_id, is_certain or (is_of_a_habit and habit_is_certain) as is_set_aside,
    if(
        by_neighbours > 0, format('It reads no rain, while its neighbours had {} wet days.', their_days),
        format('It reads no rain, where it usually has {:.0f} wet days.', own_days)
    ) as detail
from habits
where is_likely or is_of_a_habit;

delete from internal.stretches where flag = 'false zeros';

insert into internal.stretches by name
select gauge_id, 'false zeros' as flag, first_day, last_day, load_id, detail from false_zeros where not is_set_aside;

delete from internal.set_aside_readings where reason = 'false zeros';

insert into internal.set_aside_readings by name
with months as (
    select gauge_id, step_minutes, unnest(range(month_number(first_day), month_number(last_day) + 1)) as month
    from false_zeros
    where is_set_aside
),

zeros as (
    select gauge_id, step_minutes, slot, ends_at, span_minutes, depth_mm, load_id, day_of(ends_at) as day, month_number(day) as month
    from readings
    semi join months using (gauge_id)
    where depth_mm = 0 and not rejected
)

select * exclude (day, month), year_of(ends_at) as water_year, 'false zeros' as reason
from (from zeros semi join months using (gauge_id, step_minutes, month)) as found
where not is_accepted(found.gauge_id, 'false zeros', null, null, found.day, found.day, found.load_id);
