-- One row for each staged reading, of a range of gauges, that contradicts an earlier one in the same command.
with readings as not materialized (
    from repeated_readings where gauge_id between $first_gauge and $last_gauge and depth_mm is not null and not rejected
),

disputed as (
    select gauge_id, step_minutes, slot
    from readings
    group by all
    having min(depth_mm) != max(depth_mm) or (max(depth_mm) > 0 and min(ends_at) != max(ends_at))
),

compared as (
    select
        *,
        first(struct_pack(file, line, depth_mm)) over (partition by gauge_id, step_minutes, slot order by file, line) as other,
        ends_at != first(ends_at) over (partition by gauge_id, step_minutes, slot, file order by line) as is_another_time
    from readings
    semi join disputed using (gauge_id, step_minutes, slot)
)

select
    file,
    line,
    if(
        is_another_time,
        format('the reading of gauge {} that ends at {} is in the same {} as the one', gauge_id, ends_at, hours_text(step_minutes)),
        format('the reading of gauge {} that ends at {} is {} mm, but it is {} mm', gauge_id, ends_at, depth_mm, other.depth_mm)
    ) as cause,
    other.file as other_file,
    other.line as other_line,
    case
        when is_another_time then 'Give the true step with --step-hours. If each row is a tip of a bucket, give its depth with --tip-mm.'
        when file = other.file then 'Remove one of the two. If the clocks went back, name their zone with --timezone.'
        else 'To revise the first, load the second in a later command.'
    end as way_out,
    count(*) over () as total
from compared
where depth_mm != other.depth_mm or is_another_time
order by file, line
limit $shown;
