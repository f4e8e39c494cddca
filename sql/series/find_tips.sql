-- One row for each gauge of a file that has a row for each tip of its bucket. Unless the format or the user says so,
-- the rows must come at no regular step, and mostly hold one tip's depth, or rise by it.
create temp table tip_series as
with timed as (
    select
        file, gauge_id, line, depth_mm, datediff('second', lag("at") over in_time, "at") as gap,
        nullif(round(depth_mm - lag(depth_mm) over in_time, 6), 0) as rise_mm
    from staged_readings
    semi join (
        from staged_series join staged_files using (file)
        where is_plain_table and not holds_tips and not only_dates and (dry <= 0.05 * readings + 1 or (may_hold_tips and has_seconds))
    ) using (file, gauge_id)
    where depth_mm > 0
    window in_time as (partition by file, gauge_id order by "at", depth_mm)
),

usual as (
    select
        file, gauge_id, min(depth_mm) as least_mm, min(rise_mm) filter (rise_mm > 0) as least_rise_mm, mode(gap) as usual_gap,
        list_reduce(list(distinct gap) filter (gap is not null), lambda a, b: gcd(a, b), 0::bigint) as common_seconds
    from timed
    group by all
),

shares as (
    select
        file, gauge_id, min(line) as line, count(*) as tips, avg((depth_mm = least_mm)::integer) as are_one_tip,
        count(*) filter (rise_mm = least_rise_mm) / count(*) as rise_by_one, count(*) filter (gap = usual_gap and gap % 60 = 0 and gap > 0) / count(*) as regular,
        any_value(common_seconds) <= 60 as are_at_any_time
    from timed
    join usual using (file, gauge_id)
    group by all
)

select file, gauge_id, line, rise_by_one >= 0.7 and tips >= 4 as is_running
from shares
join staged_files using (file)
where regular < 0.8 and (may_hold_tips or (tips >= 20 and are_at_any_time and greatest(are_one_tip, rise_by_one) >= 0.7))
union all
select file, gauge_id, line, false from staged_series semi join (from staged_files where holds_tips) using (file);

-- One row for each that rises, though the user has not said why.
select
    file, line, format('the depths of gauge {} rise by one tip of a bucket with each row, like running totals', gauge_id) as cause,
    'If they are, give --cumulative.' as way_out, '[{"cumulative": true}]' as fixes, count(*) over () as total
from tip_series
semi join (from staged_files where cumulative is null) using (file)
where is_running
order by file, line
limit $shown;
