-- Forget the tests of records that have changed, and list those that now lack one.
create or replace temp table testable as
select gauge_id, duration_minutes, sum(hash(hash(water_year), depth_mm)) as digest, count(*) as years
from internal.maxima
where not excluded and stands_for_years is null
group by all
having years >= 20;

delete from internal.homogeneity
where rowid in (select homogeneity.rowid from internal.homogeneity anti join testable using (gauge_id, duration_minutes, digest));

create or replace temp table untested as
select *, row_number() over () as record
from testable
anti join internal.homogeneity using (gauge_id, duration_minutes);
