-- Set aside the readings, of a range of gauges, that cannot be rain.
create or replace temp table record as
select *, day_of(ends_at) as day, month_number(day)::integer as month
from readings
semi join to_screen using (gauge_id)
where gauge_id between $first_gauge and $last_gauge;

create or replace temp table tally as
select
    gauge_id, step_minutes as minutes, depth_mm, count(*) as n,
    n > 1 and (n <= 7 or n * step_minutes <= 1440) and max(slot) - min(slot) < n as is_one_spell
from record
where depth_mm > 0 and not rejected and span_minutes = step_minutes
group by gauge_id, step_minutes, depth_mm
having n > 1 or depth_mm <= world_record_mm(step_minutes);

create or replace temp table repeated as
from repeated_depths('tally', 50, 0.1);

insert into internal.set_aside_readings by name
with judged as (
    select
        record.gauge_id, step_minutes, slot, ends_at, span_minutes, record.depth_mm, load_id, day,
        case
            when rejected then 'marked as bad'
            when is_code then 'missing code'
            when record.depth_mm > 38 and record.depth_mm > world_record_mm(span_minutes) then 'above the world record'
        end as reason
    from record
    left join repeated on (repeated.gauge_id, minutes, repeated.depth_mm) = (record.gauge_id, step_minutes, record.depth_mm)
)

select * exclude (day), year_of(ends_at) as water_year
from (from judged where reason is not null) as found
where not is_accepted(found.gauge_id, found.reason, null, null, found.day, found.day, found.load_id);

delete from record
using internal.set_aside_readings as aside
where (record.gauge_id, record.step_minutes, record.slot) = (aside.gauge_id, aside.step_minutes, aside.slot);
