-- Bring internal.maxima into line with the standing statements and readings, for the gauges that some loads speak of.
create or replace temp table spoken_of as
with speakers as (
    select load_id, gauge_id from internal.maximum_statements
    union all
    select load_id, gauge_id from internal.exclusion_statements
    union all
    select load_id, gauge_id from internal.acceptance_statements
    union all
    select load_id, gauge_id from internal.step_statements
    union all
    select load_id, gauge_id from internal.reading_spans where $withdrawing or not only_repeats
),

speaking as (
    select distinct load_id, gauge_id from speakers where list_contains($load_ids::integer[], load_id)
)

from speaking
union all
select distinct null, gauge_id from speakers where $everything
-- A load can show up the false zeros of a gauge that it does not speak of.
union all
select distinct unnest($load_ids::integer[]), gauge_id from reopened anti join speaking using (gauge_id);

create or replace temp table offered_maxima as
with statements as (
    from internal.maximum_statements
    semi join spoken_of using (gauge_id)
    semi join internal.standing_loads using (load_id)
),

latest as (
    select gauge_id, duration_minutes, water_year, arg_max_null(depth_mm, load_id) as depth_mm
    from statements
    group by all
),

steps as (
    select gauge_id, duration_minutes, water_year, arg_max(step_minutes, load_id) as latest_step
    from (
        from statements
        union all by name
        from internal.step_statements semi join spoken_of using (gauge_id) semi join internal.standing_loads using (load_id)
    )
    where step_minutes is not null
    group by all
),

-- A date belongs to its depth, so only statements of the latest depth can supply it. The step outlives a revision.
loaded as (
    select
        gauge_id, duration_minutes, water_year, depth_mm,
        arg_max(occurred_on, load_id) as occurred_on,
        any_value(latest_step) as step_minutes,
        max(load_id) as load_id,
        arg_max(rejected, load_id) as rejected,
        arg_max(suspect, load_id) as suspect
    from statements
    join latest using (gauge_id, duration_minutes, water_year, depth_mm)
    left join steps using (gauge_id, duration_minutes, water_year)
    group by all
)

select *, false as derived from loaded
union all by name
select
    gauge_id, duration_minutes, water_year, depth_mm, occurred_on, step_minutes, load_id, stands_for_years, shares_storm_with,
    false as rejected, false as suspect, true as derived
from internal.judged_years
semi join spoken_of using (gauge_id)
anti join loaded using (gauge_id, duration_minutes, water_year)
where is_chosen;

create or replace temp table tally as
select gauge_id, duration_minutes as minutes, depth_mm, count(*) as n, n = 2 and max(water_year) - min(water_year) = 1 as is_one_spell
from offered_maxima
where not derived and not rejected and depth_mm > 0
group by gauge_id, duration_minutes, depth_mm;

create or replace temp table settled as
with judged as (
    select
        offered.*,
        case
            when rejected then 'marked as bad'
            when is_code and not derived then 'missing code'
            when offered.depth_mm > world_record_mm(duration_minutes) then 'above the world record'
        end as fault
    from offered_maxima as offered
    left join repeated_depths('tally', 5, 1) as repeated
        on (repeated.gauge_id, minutes, repeated.depth_mm) = (offered.gauge_id, duration_minutes, offered.depth_mm)
),

unaccepted as (
    select gauge_id, duration_minutes, water_year, fault as set_aside
    from (from judged where fault is not null) as found
    where not is_accepted(found.gauge_id, found.fault, found.duration_minutes, found.water_year, found.occurred_on, found.occurred_on, found.load_id)
),

struck_out as (
    select distinct offered.gauge_id, duration_minutes, offered.water_year, true as is_struck_out
    from offered_maxima as offered
    join exclusions on exclusions.gauge_id = offered.gauge_id
    where coalesce(duration_hours = duration_minutes / 60, true) and coalesce(exclusions.water_year = offered.water_year, true)
)

select offered_maxima.*, set_aside, is_struck_out is not null or set_aside is not null as excluded
from offered_maxima
left join unaccepted using (gauge_id, duration_minutes, water_year)
left join struck_out using (gauge_id, duration_minutes, water_year);

insert into internal.touches by name
with differences as (
    select gauge_id, case when count(held.depth_mm) = 0 then min(water_year) end as first_year_added
    from (from internal.maxima semi join spoken_of using (gauge_id)) as held
    full join settled using (gauge_id, duration_minutes, water_year)
    where (held.depth_mm, held.occurred_on, held.step_minutes, held.excluded, held.suspect, held.stands_for_years is null)
        is distinct from (settled.depth_mm, settled.occurred_on, settled.step_minutes, settled.excluded, settled.suspect, settled.stands_for_years is null)
    group by gauge_id
)

select $snapshot as snapshot, timezone('UTC', now()) as touched_at, *
from differences
join spoken_of using (gauge_id);

delete from internal.maxima where gauge_id in (select gauge_id from spoken_of);

insert into internal.maxima by name
from settled
order by duration_minutes, gauge_id, water_year;
