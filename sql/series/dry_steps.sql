-- Find the dry steps that a file leaves out, where its format or the user says that it does.
-- One row for each gauge of such a file, unless it plainly lists its dry steps too.
create temp table to_fill as
select file, gauge_id, marks_start, is_tips, wet + dry < readings as has_blanks
from (select *, (file, gauge_id) in (select (file, gauge_id) from tip_series) as is_tips from staged_steps)
join (select file, absent_is_dry from staged_files) using (file)
where coalesce(absent_is_dry, is_tips) and (is_tips or dry < 100 or dry < wet);

insert into staged_remarks
select file, format('--absent-is-dry was not applied to {}, such as {}, whose dry steps are listed.', counted(count(*), 'gauge'), min(gauge_id))
from staged_series
semi join (from staged_files where absent_is_dry) using (file)
anti join to_fill using (file, gauge_id)
group by file;

-- One row for each reading that follows steps with no row. Yearly files run on from each other, but a logger may
-- have been off between two downloads.
create temp table dry_runs as
with listed as (
    select
        file, gauge_id, line, step_minutes, span_minutes // step_minutes as own_steps,
        slot - own_steps - lag(slot) over (partition by gauge_id, step_minutes, if(is_tips, file, -1) order by slot) as steps,
        "at" - to_minutes(if(marks_start, step_minutes, span_minutes)) as last_dry_at
    from timed_readings
    join to_fill using (file, gauge_id)
)

select *, steps * step_minutes > 366 * 1440 as is_too_long from listed where steps > 0;

-- One row if they are too many.
select
    min(file) as file, null as line, format('there are {:,} dry steps to fill in, over the limit of {:,}', sum(steps)::bigint, $most::bigint) as cause,
    'Load fewer gauges in one command, or give a longer --step-hours.' as way_out, 1 as total
from dry_runs
where not is_too_long
having sum(steps) > $most;
