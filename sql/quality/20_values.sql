-- Doubts about single maxima.

-- Years with no rain are real where they are common, at a gauge whose readings or whose neighbours bear them out.
insert into internal.flags by name
with records as (
    select gauge_id, duration_minutes, avg((depth_mm = 0)::integer) as dry_share
    from checked
    semi join (from checked where depth_mm = 0) using (gauge_id, duration_minutes)
    group by all
),

dry_neighbours as (
    select gauge_id, duration_minutes, avg((id is not null)::integer) as share_with_dry_years
    from neighbours
    left join (select gauge_id as neighbour_id, gauge_id as id, duration_minutes from records) as other using (neighbour_id, duration_minutes)
    group by all
),

arid as (
    from records
    left join dry_neighbours using (gauge_id, duration_minutes)
    where gauge_id in (from seldom_wet) or (dry_share >= $arid_share and dry_share < 1 and share_with_dry_years >= 0.5)
)

select gauge_id, duration_minutes, water_year, 'zero maximum' as flag, 'No rain in a whole year may be a gap written as zero.' as detail
from checked
anti join arid using (gauge_id, duration_minutes)
where depth_mm = 0;

insert into internal.flags by name
select gauge_id, duration_minutes, water_year, 'marked as suspect' as flag, format('The source marks {:g} mm as suspect.', depth_mm) as detail
from checked
where suspect;

-- With too few neighbours to judge by, a value is set against the gauge's next largest.
insert into internal.flags by name
with large as (
    from checked join usual using (gauge_id, duration_minutes) where depth_mm >= 3 * median_mm
),

witnessed as (
    select
        large.gauge_id, large.duration_minutes, large.water_year, large.depth_mm, large.depth_mm / large.median_mm as own_ratio,
        count(beside.depth_mm) as witnesses, max(beside.depth_mm / neighbours.median_mm) as their_ratio
    from large
    left join neighbours using (gauge_id, duration_minutes)
    left join checked as beside
        on beside.gauge_id = neighbour_id and beside.duration_minutes = large.duration_minutes and beside.water_year = large.water_year
    group by all
),

next_largest as (
    select gauge_id, duration_minutes, max(depth_mm, 2)[2] as next_mm
    from checked
    semi join large using (gauge_id, duration_minutes)
    group by all
)

select
    gauge_id, duration_minutes, water_year, if(witnesses >= 3, 'above neighbours', 'above its record') as flag,
    format('{:g} mm is {:.1f} times the gauge''s median', depth_mm, own_ratio) || if(
        witnesses >= 3, format('. None of {} neighbours passed {:.1f} times its own that year.', witnesses, their_ratio),
        format(' and {:.1f} times its next largest, and no neighbour bears it out.', depth_mm / next_mm)
    ) as detail
from witnessed
join next_largest using (gauge_id, duration_minutes)
where own_ratio > 3 * coalesce(their_ratio, 0) and (witnesses >= 3 or (own_ratio >= 4 and depth_mm >= 2.5 * next_mm));

insert into internal.flags by name
select
    longer.gauge_id, longer.duration_minutes, longer.water_year, 'below a shorter duration' as flag,
    format(
        '{:g} mm is less than the {:g} mm of {:g} h.',
        longer.depth_mm, max(shorter.depth_mm), arg_max(shorter.duration_minutes, (shorter.depth_mm, -shorter.duration_minutes)) / 60
    ) as detail
from checked as longer
join checked as shorter using (gauge_id, water_year)
where shorter.duration_minutes < longer.duration_minutes and shorter.depth_mm > longer.depth_mm + 0.05
    -- A storm at the turn of the year can go to one year at one duration, and to the other at another.
    and longer.shares_storm_with is null and shorter.shares_storm_with is null
group by longer.gauge_id, longer.duration_minutes, longer.water_year, longer.depth_mm;

-- A loaded maximum cannot be replaced by its year's next storm, as a derived one is. So the lesser is doubted.
insert into internal.flags by name
with dated as (
    from checked where not derived and occurred_on is not null and depth_mm > 0
)

select
    own.gauge_id, own.duration_minutes, own.water_year, 'storm of two years' as flag,
    format('{:g} mm on {} is of the same storm as the maximum of {}, on {}.', own.depth_mm, own.occurred_on, other.water_year, other.occurred_on) as detail
from (select *, unnest([water_year - 1, water_year + 1]) as other_year from dated) as own
join dated as other on (other.gauge_id, other.duration_minutes, other.water_year) = (own.gauge_id, own.duration_minutes, other_year)
where abs(own.occurred_on - other.occurred_on) <= ceil(own.duration_minutes / 1440)
    and (own.depth_mm, other.water_year) < (other.depth_mm, own.water_year);
