-- Bring internal.maxima into line with the standing statements and readings, for the gauges that some loads speak of.
create or replace temp table spoken_of as
with speakers as (
    select load_id, gauge_id from internal.maximum_statements
    union all
    select load_id, gauge_id from internal.exclusion_statements
    union all
    select load_id, gauge_id from internal.reading_spans where $withdrawing or not only_repeats
)

select distinct load_id, gauge_id from speakers where list_contains($load_ids::integer[], load_id)
union all
select distinct null, gauge_id from internal.reading_spans where $everything;

create or replace temp table settled as
with statements as (
    from internal.maximum_statements
    semi join spoken_of using (gauge_id)
    semi join internal.standing_loads using (load_id)
),

latest as (
    select gauge_id, duration_minutes, water_year, arg_max(depth_mm, load_id) as depth_mm,
        arg_max(step_minutes, load_id) as latest_step
    from statements
    group by all
),

-- A date belongs to its depth, so only statements of the latest depth can supply it. The step outlives a revision.
loaded as (
    select
        gauge_id, duration_minutes, water_year, depth_mm,
        arg_max(occurred_on, load_id) as occurred_on,
        any_value(latest_step) as step_minutes,
        max(load_id) as load_id
    from statements
    join latest using (gauge_id, duration_minutes, water_year, depth_mm)
    group by all
),

offered as (
    select *, false as derived from loaded
    union all
    select gauge_id, duration_minutes, water_year, depth_mm, occurred_on, step_minutes, load_id, true
    from internal.judged_years
    semi join spoken_of using (gauge_id)
    anti join latest using (gauge_id, duration_minutes, water_year)
    where is_chosen
),

struck_out as (
    select distinct offered.gauge_id, duration_minutes, offered.water_year, true as excluded
    from offered
    join exclusions on exclusions.gauge_id = offered.gauge_id
    where coalesce(duration_hours = duration_minutes / 60, true) and coalesce(exclusions.water_year = offered.water_year, true)
)

select offered.*, coalesce(excluded, false) as excluded
from offered
left join struck_out using (gauge_id, duration_minutes, water_year);

insert into internal.touches by name
with differences as (
    select gauge_id, case when count(held.depth_mm) = 0 then min(water_year) end as first_year_added
    from (from internal.maxima semi join spoken_of using (gauge_id)) as held
    full join settled using (gauge_id, duration_minutes, water_year)
    where (held.depth_mm, held.occurred_on, held.step_minutes, held.excluded)
        is distinct from (settled.depth_mm, settled.occurred_on, settled.step_minutes, settled.excluded)
    group by gauge_id
)

select $snapshot as snapshot, timezone('UTC', now()) as touched_at, *
from differences
join spoken_of using (gauge_id);

delete from internal.maxima where gauge_id in (select gauge_id from spoken_of);

insert into internal.maxima by name
from settled
order by duration_minutes, gauge_id, water_year;
