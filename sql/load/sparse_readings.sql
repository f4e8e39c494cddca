-- One row for each gauge of a plain table that seems to list only its wet steps, or only each year's wettest.
-- A file that falls within a record that is held is taken for corrections to it.
with candidates as (
    select *, datediff('minute', first_at, last_at) as minutes, year(last_at) - year(first_at) + 1 as years
    from staged_steps as steps
    semi join (from staged_files where is_plain_table and absent_is_dry is null and cumulative is not true) using (file)
    anti join tip_series using (file, gauge_id)
    where wet >= 8 and dry <= 0.3 * wet and not exists (
        from internal.reading_spans as held
        semi join internal.standing_loads using (load_id)
        where held.gauge_id = steps.gauge_id and first_end < last_at and last_end > first_at + interval 2 days
    )
),

counted as (
    select file, gauge_id, count(*) filter (steps_since > span_minutes // step_minutes) as gaps, sum(span_minutes) as covered, min(step_minutes) as step
    from (
        select *, slot - lag(slot) over (partition by file, gauge_id, step_minutes order by slot) as steps_since
        from timed_readings
        semi join candidates using (file, gauge_id)
        where depth_mm is not null
    )
    group by all
),

judged as (
    select
        file, gauge_id, line, lacks_steps and only_dates and dry = 0 and wet between 0.5 * years and years + 1 as are_maxima,
        gaps >= 20 and covered < 0.8 * minutes and (gaps >= 0.1 * wet or (step < 1440 and covered < 0.3 * minutes)) as are_wet_steps
    from candidates
    join counted using (file, gauge_id)
)

select
    file, line,
    format(if(are_maxima, 'gauge {} has about one depth a year, like annual maxima', 'gauge {} has many gaps and hardly a zero, as if only rain were listed'), gauge_id) as cause,
    if(
        are_maxima,
        'If they are, give their duration with --duration-hours, and the step that they were read at with --step-hours. If not, give --no-absent-is-dry.',
        'If the gaps were dry, give --absent-is-dry. If they were not measured, give --no-absent-is-dry.'
    ) as way_out,
    if(are_maxima, '[{"duration_hours": 24, "step_hours": 24}, ', '[{"absent_is_dry": true}, ') || '{"absent_is_dry": false}]' as fixes,
    count(*) over () as total
from (from judged where are_maxima or are_wet_steps qualify row_number() over (partition by file order by line, gauge_id) = 1)
order by file
limit $shown;
