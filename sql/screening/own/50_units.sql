-- Months in another unit than the rest of a gauge's record. Weather changes how often it rains, and a storm lifts
-- a few days. Only a unit multiplies every rainy day alike, which shows in their geometric mean.
insert into internal.stretches by name
with years as (
    select gauge_id, step_minutes, year(month) as year, sum(sum_of_logs) / sum(rainy_days) as level
    from months
    group by all
    having sum(rainy_days) >= 10
),

-- The usual level is that which most years lie near. Of two such, it is the nearer to 4 mm.
usual as (
    select gauge_id, step_minutes, arg_max(middle, (company, -abs(middle - ln(4)))) as level
    from (
        select *, count(*) over near as company, avg(level) over near as middle
        from years
        window near as (partition by gauge_id, step_minutes order by level range between 0.6 preceding and 0.6 following)
    )
    group by all
),

usual_months as (
    select months.*, usual.level
    from months
    join years on (years.gauge_id, years.step_minutes, years.year) = (months.gauge_id, months.step_minutes, year(month))
    join usual on (usual.gauge_id, usual.step_minutes) = (months.gauge_id, months.step_minutes)
    where abs(years.level - usual.level) <= 0.6
),

-- Each month of the calendar has its own level, drawn towards the gauge's as if by ten rainy days.
seasons as (
    select
        gauge_id, step_minutes, month(month) as season,
        (coalesce(sum(sum_of_logs), 0) + 10 * any_value(level)) / (sum(rainy_days) + 10) as level, sum(total_mm) / sum(days) as daily_mm
    from usual_months
    group by all
),

compared as (
    select
        months.*, sum_of_logs - rainy_days * level as excess, daily_mm * days as usual_mm,
        if(abs(excess) > rainy_days * ln(2), sign(excess), 0) as side
    from months
    join seasons on (seasons.gauge_id, seasons.step_minutes, season) = (months.gauge_id, months.step_minutes, month(month))
    where rainy_days >= 2
),

runs as (
    select *, row_number() over (partition by gauge_id, step_minutes order by month)
        - row_number() over (partition by gauge_id, step_minutes, side order by month) as run
    from compared
),

found as (
    select
        gauge_id, min(month) as first_day, last_day(max(month)) as last_day, max(load_id) as load_id, sum(rainy_days) as rainy,
        exp(sum(excess) / rainy) as ratio, sum(total_mm) / nullif(sum(usual_mm), 0) as total_ratio
    from runs
    where side != 0
    group by gauge_id, step_minutes, side, run
    -- A wet winter or a drought can treble or third the depths for a few months, so short runs must be farther out.
    having least(side * ln(ratio), side * ln(total_ratio)) > ln(case
        when rainy >= 50 then if(side > 0, 2.8, 5)
        when rainy >= 15 then if(side > 0, 4.5, 7)
        when rainy >= 6 then if(side > 0, 7, 16)
    end)
)

select
    gauge_id, 'unit slip' as flag, first_day, last_day, load_id,
    format('Its rainy days have {:.2g} times their usual depth, as if the unit were {}.', round(ratio, 3), likely_unit(ratio)) as detail
from found;
