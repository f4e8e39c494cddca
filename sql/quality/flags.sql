-- Doubts about the maxima, written afresh. The thresholds are meant to catch errors and few real storms.

create or replace temp table checked as
select gauge_id, duration_minutes, water_year, depth_mm from internal.maxima where not excluded;

-- One row for each record with enough years to show what is usual for it.
create or replace temp table usual as
select gauge_id, duration_minutes, count(*) as years, median(depth_mm) as median_mm
from checked
group by all
having years >= 5 and median_mm > 0;

-- One row for each such record and each of its eight nearest neighbours within 75 km, found through cubes of that side.
create or replace temp table neighbours as
with placed as (
    select
        gauge_id, duration_minutes, median_mm,
        6371 / 75 * cos(radians(latitude)) * cos(radians(longitude)) as x,
        6371 / 75 * cos(radians(latitude)) * sin(radians(longitude)) as y,
        6371 / 75 * sin(radians(latitude)) as z
    from usual
    join gauges using (gauge_id)
    where latitude is not null
),

searching as (
    select placed.*, floor(x) + i as cube_x, floor(y) + j as cube_y, floor(z) + k as cube_z
    from placed, range(-1, 2) as across(i), range(-1, 2) as along(j), range(-1, 2) as up(k)
),

pairs as (
    select own.gauge_id, own.duration_minutes, other.gauge_id as neighbour_id, other.median_mm,
        (own.x - other.x) ** 2 + (own.y - other.y) ** 2 + (own.z - other.z) ** 2 as apart
    from searching as own
    join placed as other
        on cube_x = floor(other.x) and cube_y = floor(other.y) and cube_z = floor(other.z)
        and own.duration_minutes = other.duration_minutes
    where apart <= 1 and own.gauge_id != other.gauge_id
)

from pairs
qualify row_number() over (partition by gauge_id, duration_minutes order by apart, neighbour_id) <= 8;

delete from internal.flags;

insert into internal.flags
select gauge_id, duration_minutes, water_year, 'zero maximum', 'No rain in a whole year may be a gap written as zero.'
from checked
where depth_mm = 0;

insert into internal.flags
with large as (
    from checked join usual using (gauge_id, duration_minutes) where depth_mm >= 3 * median_mm
)

select
    large.gauge_id, large.duration_minutes, large.water_year, 'above neighbours',
    format(
        '{:g} mm is {:.1f} times the gauge''s median. None of {} neighbours passed {:.1f} times its own that year.',
        large.depth_mm, large.depth_mm / large.median_mm, count(*), max(beside.depth_mm / neighbours.median_mm)
    )
from large
join neighbours using (gauge_id, duration_minutes)
join checked as beside
    on beside.gauge_id = neighbour_id and beside.duration_minutes = large.duration_minutes and beside.water_year = large.water_year
group by large.gauge_id, large.duration_minutes, large.water_year, large.depth_mm, large.median_mm
having count(*) >= 3 and large.depth_mm / large.median_mm > 3 * max(beside.depth_mm / neighbours.median_mm);

-- Inches, centimetres and tenths of a millimetre taken for millimetres are out by 10 or 25 times.
insert into internal.flags
select
    gauge_id, duration_minutes, water_year, 'unit slip',
    format('{:g} mm is {:.2g} times the gauge''s median of {:g} mm.', depth_mm, depth_mm / median_mm, median_mm)
from checked
join usual using (gauge_id, duration_minutes)
where depth_mm > 0 and depth_mm / median_mm not between 1 / 8 and 7;

insert into internal.flags
select
    gauge_id, duration_minutes, null, 'unit slip',
    format('The median is {:g} mm, where its neighbours'' is about {:g} mm.', usual.median_mm, median(neighbours.median_mm))
from usual
join neighbours using (gauge_id, duration_minutes)
group by gauge_id, duration_minutes, usual.median_mm
having usual.median_mm < min(neighbours.median_mm) / 5 or usual.median_mm > 5 * max(neighbours.median_mm)
    or (count(*) > 2 and usual.median_mm / median(neighbours.median_mm) not between 1 / 5 and 5);

insert into internal.flags
select
    longer.gauge_id, longer.duration_minutes, longer.water_year, 'below a shorter duration',
    format(
        '{:g} mm is less than the {:g} mm of {:g} h.',
        longer.depth_mm, max(shorter.depth_mm), arg_max(shorter.duration_minutes, (shorter.depth_mm, -shorter.duration_minutes)) / 60
    )
from checked as longer
join checked as shorter using (gauge_id, water_year)
where shorter.duration_minutes < longer.duration_minutes and shorter.depth_mm > longer.depth_mm + 0.05
group by longer.gauge_id, longer.duration_minutes, longer.water_year, longer.depth_mm;

-- Two records with the same values in the same five-year block are suspects, wherever they claim to stand.
insert into internal.flags
with blocks as (
    select gauge_id, duration_minutes, sum(hash(water_year, round(depth_mm, 1))) as fingerprint
    from checked
    group by gauge_id, duration_minutes, water_year // 5
    having count(*) >= 3 and min(depth_mm) < max(depth_mm)
),

suspects as (
    select distinct own.gauge_id, other.gauge_id as other_id, duration_minutes
    from blocks as own
    join blocks as other using (duration_minutes, fingerprint)
    where own.gauge_id != other.gauge_id
),

compared as (
    select own.gauge_id, own.duration_minutes, other_id, count(*) as shared,
        count(*) filter (abs(own.depth_mm - other.depth_mm) <= 0.051) as same
    from suspects
    join checked as own using (gauge_id, duration_minutes)
    join checked as other
        on other.gauge_id = other_id and other.duration_minutes = own.duration_minutes and other.water_year = own.water_year
    group by all
)

select
    gauge_id, duration_minutes, null, 'duplicate record',
    format('Gauge {} has the same depth in {} of the {} years that they share.', other_id, same, shared)
from compared
where same >= 8 and same >= 0.8 * shared;
