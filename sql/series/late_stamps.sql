-- A time that is a little off its gauge's usual clock is put back on it, as it could otherwise pass for the next step.
-- A daily reading keeps its own time unless that moves it to another day.
create temp table off_the_clock as
with phased as not materialized (
    select
        readings.rowid as row_id, file, gauge_id, "at", coalesce(step_minutes, least(coalesce(span_minutes, usual_minutes), 1440)) as step,
        ((epoch_us("at") // 60000000) % step + step) % step as phase
    from staged_readings as readings
    join (select file, gauge_id, usual_minutes from staged_steps where not only_dates) using (file, gauge_id)
),

clocks as (
    select file, gauge_id, step, arg_max(phase, (n, -phase)) as usual_phase
    from (select file, gauge_id, step, phase, count(*) as n from phased group by all)
    group by all
    having count(*) > 1 and max(n) >= 0.4 * sum(n) and max(n) >= 3
)

select row_id, file, (phase - usual_phase + step + step // 2) % step - step // 2 as late, "at" - to_minutes(late) as on_time
from phased
join clocks using (file, gauge_id, step)
where late != 0 and abs(late) <= least(step * 0.4, 180) and (step < 1440 or slot_of("at", step) != slot_of(on_time, step))
qualify count(*) over (partition by file, gauge_id, on_time) = 1;

-- A row that has a twin on the clock is something else, and is refused later.
delete from off_the_clock
where row_id in (
    select row_id
    from off_the_clock
    join staged_readings as own on own.rowid = row_id
    semi join staged_readings as other on other.file = own.file and other.gauge_id = own.gauge_id and other."at" = on_time
);

update staged_readings set "at" = on_time from off_the_clock where staged_readings.rowid = row_id;

insert into staged_remarks
select file, format('It has {} up to {} min off the usual clock, now put back on it.', counted(count(*), 'time'), max(abs(late)))
from off_the_clock
group by file;
