-- Work out when each staged reading ended and how long it lasted, where its file does not say.

-- One row for each gauge in each file.
create or replace temp table staged_series as
select
    file, gauge_id, min(line) as line, count(*) as readings,
    count(*) > count(span_minutes) as lacks_steps,
    bool_and(epoch_us("at") % 86400000000 = 0) as only_dates,
    bool_or(epoch_us("at") % 60000000 != 0) as has_seconds,
    count(*) filter (depth_mm = 0) as dry, count(*) filter (depth_mm > 0) as wet, min("at") as first_at, max("at") as last_at,
    count(*) > 2 and (bool_and(day("at") = 1) or bool_and(day("at" + interval 1 day) = 1)) as looks_monthly
from staged_readings
group by all;

-- One row for each length of gap between a gauge's times. `runs` counts gaps that follow an equal one.
create or replace temp table staged_gaps as
with timed as (
    select file, gauge_id, line, "at", datediff('minute', lag("at") over in_time, "at") as gap,
        datediff('minute', lag("at", 2) over in_time, "at") as two_gaps
    from staged_readings
    semi join (from staged_series where lacks_steps and not only_dates) using (file, gauge_id)
    window in_time as (partition by file, gauge_id order by "at")
)

select file, gauge_id, gap, count(*) as gaps, count(*) filter (two_gaps = 2 * gap) as runs, min(line) as line
from timed
where gap > 0
group by all;

create or replace temp table staged_steps as
select
    staged_series.*,
    if(only_dates, 1440, commonest) as usual_minutes,
    only_dates and not times_are_exact as dated_by_day,
    marks_start and not times_are_exact as marks_start,
    cumulative
from staged_series
join staged_files using (file)
left join (select file, gauge_id, arg_max(gap, (gaps, -gap)) as commonest from staged_gaps group by all) using (file, gauge_id);

-- One row for each staged reading. A bare date closes at midnight, or at 09:00 next day if it marks the start.
create or replace temp view timed_readings as
with spanned as (
    select
        readings.* exclude (step_minutes) replace (coalesce(span_minutes, usual_minutes)::integer as span_minutes),
        step_minutes as own_step, dated_by_day, marks_start
    from staged_readings as readings
    join staged_steps using (file, gauge_id)
),

ended as (
    select
        file, line, gauge_id, span_minutes, if(depth_mm >= 0, depth_mm, null) as depth_mm,
        rejected is true as rejected, suspect is true as suspect, "at",
        coalesce(own_step, least(span_minutes, 1440)) as step_minutes,
        "at" + to_minutes(case
            when dated_by_day and span_minutes >= 1440 then if(marks_start, span_minutes + 540, 1440)
            when marks_start then span_minutes
            else 0
        end) as ends_at
    from spanned
)

select *, slot_of(ends_at, step_minutes) as slot
from ended;
