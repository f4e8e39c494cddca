-- One row for each of some loads, and each kind of fault that is new since found_before, with its gravest gauge.
-- A fault in older values goes with the last load, which brought it to light.
with fresh as (
    select
        state, flag, gauge_id, sum(found.count - coalesce(before.count, 0)) as count,
        if(list_contains($load_ids::integer[], found.load_id), found.load_id, list_max($load_ids::integer[])) as told_by
    from found
    left join found_before as before using (state, gauge_id, flag, part)
    where found.count > coalesce(before.count, 0)
    group by all
),

described as (
    select fresh.*, coalesce(findings.detail, stretch) as detail, first_year, last_year
    from fresh
    left join internal.findings using (state, gauge_id, flag)
    left join (
        select gauge_id, flag, arg_max(format('From {} to {}: {}', first_day, last_day, detail), (load_id, last_day - first_day, first_day)) as stretch
        from doubted_readings
        group by all
    ) using (gauge_id, flag)
)

select
    told_by as load_id, state, flag, count(distinct gauge_id) as gauges, sum(count)::bigint as count,
    unnest(arg_min(struct_pack(gauge_id, detail, first_year, last_year), (first_year is null, -count, gauge_id)))
from described
group by told_by, state, flag
order by state desc, flag;
