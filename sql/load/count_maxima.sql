-- One row: what a staged file of maxima would change.
with staged as (
    select gauge_id, duration_minutes, water_year,
        max(depth_mm) as depth_mm, max(occurred_on) as occurred_on, max(step_minutes) as step_minutes
    from staged_maxima
    where file = $file
    group by all
),

compared as (
    select
        staged.depth_mm is null as is_missing,
        held.depth_mm is not null as is_held,
        staged.depth_mm != held.depth_mm
            or coalesce(staged.occurred_on, held.occurred_on) is distinct from held.occurred_on
            or coalesce(staged.step_minutes, held.step_minutes) is distinct from held.step_minutes as differs
    from staged
    left join internal.maxima as held using (gauge_id, duration_minutes, water_year)
)

select
    count(*) filter (not is_missing and not is_held) as rows_added,
    count(*) filter (not is_missing and is_held and differs) as rows_revised,
    count(*) filter (not is_missing and is_held and not differs) as rows_unchanged,
    count(*) filter (is_missing) as rows_missing,
    count(*) filter (is_missing and is_held) as held_but_missing
from compared;
