-- One row for each reading in each staged file, for a range of gauges, with what it would change.
create or replace temp table incoming as
with repeats as (
    select
        gauge_id, step_minutes, slot, file,
        max(ends_at) as ends_at, max(span_minutes) as span_minutes,
        max(depth_mm) filter (not rejected) as depth_mm, bool_or(rejected) as rejected
    from repeated_readings
    where gauge_id between $first_gauge and $last_gauge
    group by all
),

-- Where files overlap, one of them brings the reading and the others repeat it.
merged as (
    select repeats.*, arg_min(file, load_id) filter (depth_mm is not null) over (partition by gauge_id, step_minutes, slot) as first_file
    from repeats
    join file_loads using (file)
    union all
    select gauge_id, step_minutes, slot, file, ends_at, span_minutes, if(rejected, null, depth_mm), rejected, null
    from single_readings
    where gauge_id between $first_gauge and $last_gauge
)

select
    merged.* exclude (rejected, first_file),
    load_id_of_file as load_id,
    case
        when merged.depth_mm is null then if(rejected and held.depth_mm is not null and first_file is null, 'revised', 'missing')
        when file != first_file then 'unchanged'
        when held.depth_mm is null then 'added'
        when merged.depth_mm = held.depth_mm and merged.span_minutes = held.span_minutes then 'unchanged'
        else 'revised'
    end as change,
    merged.ends_at != held.ends_at and merged.depth_mm != held.depth_mm as is_another_clock
from merged
join (select file, load_id as load_id_of_file from file_loads) using (file)
left join (from readings where gauge_id between $first_gauge and $last_gauge) as held using (gauge_id, step_minutes, slot);

insert into file_counts
select
    file,
    count(*) filter (change = 'added'),
    count(*) filter (change = 'revised'),
    count(*) filter (change = 'unchanged'),
    count(*) filter (change = 'missing'),
    0,
    count(*) filter (is_another_clock)
from incoming
group by file;
