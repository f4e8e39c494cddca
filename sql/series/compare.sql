-- One row for each reading in each staged file, for a range of gauges, with what it would change.
create or replace temp table incoming as
with repeats as (
    select
        gauge_id, step_minutes, slot, file,
        max(ends_at) as ends_at, max(span_minutes) as span_minutes,
        coalesce(max(depth_mm) filter (not rejected), max(depth_mm)) as depth_mm,
        count(depth_mm) filter (not rejected) = 0 and bool_or(rejected) as rejected, bool_or(suspect) as suspect
    from repeated_readings
    where gauge_id between $first_gauge and $last_gauge
    group by all
),

-- Where files overlap, one of them brings the reading and the others repeat it. One that is not marked as bad comes first.
merged as (
    select
        repeats.*,
        arg_min(file, (rejected, not suspect, load_id)) filter (depth_mm is not null and load_id is not null)
            over (partition by gauge_id, step_minutes, slot) as first_file
    from repeats
    join file_loads using (file)
    union all
    select gauge_id, step_minutes, slot, file, ends_at, span_minutes, depth_mm, rejected, suspect, null
    from single_readings
    where gauge_id between $first_gauge and $last_gauge
)

select
    merged.* exclude (first_file),
    load_id_of_file as load_id,
    case
        when file != first_file then if(merged.depth_mm is null or merged.rejected, 'missing', 'unchanged')
        when merged.depth_mm is null and held.depth_mm is null then 'missing'
        when merged.depth_mm is null then if(merged.rejected, 'revised', 'blank')
        when held.depth_mm is null then 'added'
        when (merged.depth_mm, merged.span_minutes, merged.rejected, merged.suspect)
            = (held.depth_mm, held.span_minutes, held.rejected, held.suspect) then 'unchanged'
        else 'revised'
    end as change,
    merged.ends_at != held.ends_at and merged.depth_mm != held.depth_mm as is_another_clock,
    held.depth_mm as held_mm, held.load_id as held_load_id
from merged
join (select file, load_id as load_id_of_file from file_loads) using (file)
left join (from readings where gauge_id between $first_gauge and $last_gauge) as held using (gauge_id, step_minutes, slot);

update incoming
set change = 'revised'
from (
    select file, gauge_id, count(*) filter (depth_mm = held_mm) as repeated, count(depth_mm + held_mm) as compared,
        bool_or(depth_mm = held_mm and depth_mm > 0) as repeats_rain
    from incoming
    semi join (from incoming where change = 'blank') using (file, gauge_id)
    group by all
) as editions, staged_files, loads
where change = 'blank' and editions.file = incoming.file and editions.gauge_id = incoming.gauge_id
    and staged_files.file = incoming.file and loads.load_id = held_load_id
    and is_new_edition(staged_files.name = loads.file_name, repeated, compared, repeats_rain);

-- A reading that its source marks as bad is kept, but counts as missing.
insert into file_counts
select
    file,
    count(*) filter (change = 'added' and not rejected),
    count(*) filter (change = 'revised'),
    count(*) filter (change = 'unchanged' and not rejected),
    count(*) filter (change in ('missing', 'blank') or (rejected and change != 'revised')),
    count(*) filter (change = 'blank'),
    count(*) filter (is_another_clock),
    count(*) filter (change = 'revised' and depth_mm is null),
    max(held_mm) filter (change = 'revised' and depth_mm is null)
from incoming
group by file;
