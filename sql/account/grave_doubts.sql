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
)

select flag, count(distinct gauge_id) as gauges, min(gauge_id) as example
from (from fresh union all from repeated)
semi join gauges_named using (gauge_id)
group by flag
order by gauges desc, flag;
