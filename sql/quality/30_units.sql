-- Maxima in another unit. Hundredths of an inch, tenths of a millimetre and inches are out by 4, 10 and 25 times.
create or replace temp table relative as
select gauge_id, duration_minutes, water_year, depth_mm, median_mm, depth_mm / median_mm as ratio, load_id, derived, is_arid
from checked
join usual using (gauge_id, duration_minutes)
where depth_mm > 0;

insert into internal.flags by name
select
    gauge_id, duration_minutes, water_year, 'unit slip' as flag,
    format('{:g} mm is {:.2g} times the gauge''s median of {:g} mm.', depth_mm, ratio, median_mm) as detail
from relative
where ratio > 7 or (ratio < 1 / 8 and not is_arid);

-- A whole year of one file, and three years in a row at one gauge, need less. Readings show their own slips better.
insert into internal.flags by name
with years as (
    select load_id, duration_minutes, water_year, median(ratio) as typical, count(*) as gauges
    from relative
    where not derived
    group by all
    having gauges >= 3 and typical not between 1 / 5 and 5
),

runs as (
    select *, water_year - row_number() over (partition by gauge_id, duration_minutes, ratio > 1 order by water_year) as run
    from relative
    where not derived and ratio not between 1 / 3 and 2.5 and not is_arid
)

select
    gauge_id, duration_minutes, water_year, 'unit slip' as flag,
    format('That year, the {} gauges of load {} have {:.2g} times their medians, as if the unit were {}.', gauges, load_id, typical, likely_unit(typical)) as detail
from relative
join years using (load_id, duration_minutes, water_year)
union all
select
    gauge_id, duration_minutes, water_year, 'unit slip',
    format('{} years in a row have {:.2g} times the gauge''s median, as if the unit were {}.', count(*) over run, median(ratio) over run, likely_unit(median(ratio) over run))
from runs
window run as (partition by gauge_id, duration_minutes, ratio > 1, run)
qualify count(*) over run >= 3 and median(ratio) over run not between 1 / 6 and 3.3;

-- A whole record is set against its neighbours', and against what almost any climate gives in a day.
insert into internal.flags by name
with compared as (
    select
        gauge_id, duration_minutes, is_derived, dry_share, usual.median_mm, count(neighbour_id) as witnesses,
        min(neighbours.median_mm) as least_mm, median(neighbours.median_mm) as their_mm, max(neighbours.median_mm) as most_mm
    from usual
    left join neighbours using (gauge_id, duration_minutes)
    group by all
),

found as (
    select
        gauge_id, duration_minutes, is_derived,
        case
            when median_mm < least_mm / 5 or median_mm > 5 * most_mm or (witnesses > 2 and (
                median_mm / their_mm not between 1 / 5 and 5 or (median_mm > 3 * their_mm and median_mm > 2 * most_mm)
            )) then format(
                'The median of {} is {:g} mm, where its neighbours'' is about {:g} mm, as if the unit were {}.',
                hours_text(duration_minutes), round(median_mm, 1), round(their_mm, 1), likely_unit(median_mm / their_mm)
            )
            when duration_minutes = 1440 and median_mm > 330 then format(
                'The median of 24 h is {:g} mm, which only the wettest places on Earth reach. The unit may be tenths of a millimetre.', median_mm
            )
            when duration_minutes = 1440 and median_mm < 6 and dry_share = 0 then format(
                'The median of 24 h is {:g} mm, though every year has rain. The unit may be inches.', median_mm
            )
        end as detail
    from compared
    where detail is not null
)

-- The maxima of all durations come from the same readings.
select usual.gauge_id, usual.duration_minutes, 'unit slip' as flag, arg_min(detail, abs(found.duration_minutes - usual.duration_minutes)) as detail
from found
join usual on usual.gauge_id = found.gauge_id and (usual.duration_minutes = found.duration_minutes or (usual.is_derived and found.is_derived))
group by all;
