-- Doubts about whole records.

-- Two records with the same values in the same five-year block are suspects, wherever they claim to stand.
insert into internal.flags by name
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
    gauge_id, duration_minutes, 'duplicate record' as flag,
    format('Gauge {} has the same depth in {} of the {} years that they share.', other_id, same, shared) as detail
from compared
where same >= 8 and same >= 0.8 * shared;

-- A gauge has one place, so its whole record moves with it.
insert into internal.flags by name
select distinct
    gauge_id, duration_minutes, 'gauge moved' as flag,
    format('Load {} put it {:.0f} km from {:.4f}, {:.4f}, where it was first placed.', moves.load_id, km, first_latitude, first_longitude) as detail
from internal.gauge_moves as moves
join checked using (gauge_id)
where km >= 5;
