-- Doubts about the maxima are written afresh. The thresholds are meant to catch errors and few real storms.
delete from internal.flags;

create or replace temp table checked as
from internal.maxima where not excluded;

-- Where it rains on few days, a year can have no rain, or next to none.
create or replace temp table seldom_wet as
select gauge_id
from internal.gauge_months
group by gauge_id
having sum(wet_days) > 0 and 365 * sum(wet_days) / sum(days) < 12;

-- One row for each record with enough years of rain to show what is usual for it.
create or replace temp table usual as
select
    gauge_id, duration_minutes, duration_minutes as kind, median(depth_mm) filter (depth_mm > 0) as median_mm,
    avg((depth_mm = 0)::integer) as dry_share, bool_and(derived) as is_derived,
    dry_share >= $arid_share or gauge_id in (from seldom_wet) as is_arid
from checked
where stands_for_years is null
group by gauge_id, duration_minutes
having count(*) filter (depth_mm > 0) >= 5;

-- The search for neighbours is repeated only when a record has come, gone or moved.
create or replace temp table places_now as
select coalesce(sum(hash(hash(gauge_id), kind, latitude, longitude)), 0) as digest from usual join gauges using (gauge_id);

delete from internal.nearest_records where digest != (select digest from places_now);

create or replace temp table unsearched as
from usual where not exists (from internal.nearest_records);

insert into internal.nearest_records
select gauge_id, kind, neighbour_id, digest from nearest_others('unsearched', 8), places_now;

-- One row for each such record and each of its eight nearest neighbours.
create or replace temp table neighbours as
select near.gauge_id, duration_minutes, neighbour_id, median_mm
from internal.nearest_records as near
join usual on usual.gauge_id = neighbour_id and usual.kind = near.kind;
