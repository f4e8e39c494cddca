-- One row for each gauge of each file that has rain: whether its depths look like running totals, or plainly are not.
create temp table staged_habits as
with wet as (
    select
        file, gauge_id, line, depth_mm,
        if(slot = lag(slot) over in_time + 1, lag(depth_mm) over in_time, null) as before_mm
    from timed_readings
    where depth_mm > 0 and not rejected
    window in_time as (partition by file, gauge_id, step_minutes order by slot)
),

counted as (
    select
        file, gauge_id, min(line) filter (depth_mm = before_mm) as line, count(*) as wet,
        count(*) filter (depth_mm > before_mm) as rises, count(*) filter (depth_mm = before_mm) as holds,
        count(*) filter (depth_mm < before_mm) as drops
    from wet
    group by all
)

select file, gauge_id, line, looks_running(wet, rises, holds, drops) and rises >= 4 as is_running,
    wet >= 20 and rises + holds < 0.4 * wet as is_plain_rain
from counted;

-- One row for each that looks so, though the user has not said.
select
    file, line, format('the depths of gauge {} rise and hold but seldom fall, like running totals', gauge_id) as cause,
    'If they are, give --cumulative. If each is the rain of its own step, give --no-cumulative.' as way_out,
    '[{"cumulative": true}, {"cumulative": false}]' as fixes,
    count(*) over () as total
from staged_habits
semi join (from staged_files where cumulative is null) using (file)
where is_running
order by file, line
limit $shown;
