-- One row for each kind of fault that the load brings, of those that point at a whole file and not at one value.
with fresh as (
    select gauge_id, flag
    from found
    left join found_before as before using (state, gauge_id, flag, part)
    where found.count > coalesce(before.count, 0)
        and flag in ('unit slip', 'running totals', 'above the world record', 'gauge moved', 'duplicate record')
),

sent as (
    select *, count(*) over (partition by water_year, duration_minutes) as gauges from changed_maxima where depth_mm > 0
),

-- The file of an earlier year, sent again under a new date.
repeated as (
    select gauge_id, 'repeat of ' || earlier.water_year as flag
    from sent
    join maxima_before as earlier using (gauge_id, duration_minutes, depth_mm)
    where earlier.water_year != sent.water_year
    qualify count(*) over (partition by sent.water_year, earlier.water_year, duration_minutes) >= greatest(5, 0.8 * gauges)
),

-- Maxima that would go without the sliding factor that their gauge's earlier ones get.
stepless as (
    select gauge_id, 'no step declared' as flag
    from sent
    semi join (from internal.maxima where step_minutes is null) using (gauge_id, duration_minutes, water_year)
    semi join (from maxima_before where 12 * step_minutes > duration_minutes) using (gauge_id, duration_minutes)
    where $slides
),

-- What only a year as a whole shows.
years as (
    select
        list(gauge_id) as gauge_ids,
        case
            when water_year > year(now()) + 1 then 'year in the future'
            when count(*) < 5 then null
            when count(*) filter (depth_mm = 0) > count(*) / 2 then 'mostly zero'
            when count(distinct depth_mm) <= count(*) / 5 and max(depth_mm) - min(depth_mm) < 1 then 'one value throughout'
            when count(*) filter (excluded) > count(*) / 2 then 'mostly set aside'
            when count(median_mm) >= 5 and median(depth_mm / median_mm) not between 1 / 3 and 3 then 'far from usual'
        end as flag
    from changed_maxima
    where depth_mm is not null
    group by water_year, duration_minutes
)

select flag, count(distinct gauge_id) as gauges, min(gauge_id) as example
from (from fresh union all from repeated union all from stepless union all select unnest(gauge_ids), flag from years where flag is not null)
semi join gauges_named using (gauge_id)
group by flag
order by gauges desc, flag;
