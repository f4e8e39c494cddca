-- One row: how many statements of loads made since a file was held its own loads contradict, and those loads' files.
with statements as (
    select load_id, ['maximum', gauge_id, duration_minutes::varchar, water_year::varchar] as about, [depth_mm] as said
    from internal.maximum_statements
    union all
    select load_id, ['gauge', gauge_id], [latitude, longitude] from internal.gauge_statements where latitude is not null
    union all
    select load_id, ['site', site_id], [latitude, longitude] from internal.site_statements
    union all
    select load_id, ['warming', scenario, year::varchar], [central_k] from internal.warming_statements
    union all
    select load_id, ['reading', gauge_id, step_minutes::varchar, slot::varchar], [depth_mm] from reading_statements
),

since as (
    select load_id, file_name
    from loads
    where loaded_at > make_timestamp((1e6 * $held_at)::bigint) and withdrawn_at is null
        and not list_contains($load_ids::integer[], load_id)
)

select count(*), list(distinct file_name order by file_name)
from (from statements where list_contains($load_ids::integer[], load_id)) as own
join (from statements join since using (load_id)) as later using (about)
where own.said is distinct from later.said;
