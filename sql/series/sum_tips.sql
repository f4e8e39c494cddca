-- Sum the tips of a bucket into steps of five minutes, or of the step that the user gives. Each ends on the clock.
create temp table summed_tips as
with tips as (
    select
        file, gauge_id, readings.line, "at", rejected, suspect, coalesce(span_minutes, if(only_dates, 1440, 5)) as minutes,
        lag(depth_mm ignore nulls) over (partition by file, gauge_id order by "at", readings.line) as before_mm,
        case
            when cumulative is not true then depth_mm
            when before_mm is null then 0 * depth_mm
            else depth_mm - if(depth_mm < before_mm, 0, before_mm)
        end as rain_mm
    from staged_readings as readings
    semi join tip_series using (file, gauge_id)
    join (select file, gauge_id, only_dates, cumulative and is_running as cumulative from staged_steps join tip_series using (file, gauge_id))
        using (file, gauge_id)
)

select
    file, min(line) as line, gauge_id, make_timestamp(ceil(epoch("at") / 60 / minutes)::bigint * minutes * 60000000) as "at",
    minutes as span_minutes, if(min(rain_mm) < 0, min(rain_mm), round(sum(rain_mm), 6)) as depth_mm,
    bool_or(rejected) as rejected, bool_or(suspect) as suspect, count(*) filter (rain_mm > 0) as tips
from tips
group by all;

delete from staged_readings where (file, gauge_id) in (select (file, gauge_id) from tip_series);

insert into staged_readings by name select * exclude (tips) from summed_tips;

update staged_files
set times_are_exact = true
where file in (select file from tip_series semi join (from staged_series where not only_dates) using (file, gauge_id));

insert into staged_remarks
select file, format('Its tips, on {}, were summed into steps of {}. --step-hours gives another step.', counted(sum(tips), 'row'), hours_text(min(span_minutes)))
from summed_tips
group by file;
