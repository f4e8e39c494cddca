-- One row for each staged reading, or series of them, that cannot be taken as it stands.
with problems (file, line, cause, way_out, fixes) as (
    select file, line, negative_fault(depth_mm), negative_way_out(), as_missing(depth_mm, mm_per_unit)
    from staged_readings join staged_files using (file) where depth_mm < 0 and rejected is not true

    union all
    select file, min(line), format('readings {} apart do not fit into days', hours_text(span_minutes)),
        'If that is not their step, give it with --step-hours.', '[{"step_hours": "HOURS"}]'
    from timed_readings where 1440 % step_minutes != 0 or span_minutes % step_minutes != 0
    group by file, span_minutes

    union all
    select file, line, format('gauge {} has a reading in the year {}', gauge_id, if(year(last_at) > 9990, year(last_at), year(first_at))),
        'Correct the date, or remove the row if that date marks a missing one.', null
    from staged_series where year(first_at) < 1010 or year(last_at) > 9990

    union all
    select file, line, format('gauge {} has one reading a month, which may be monthly totals', gauge_id),
        'If they are daily readings, say so with --step-hours 24.', '[{"step_hours": 24}]'
    from staged_steps where lacks_steps and only_dates and looks_monthly

    union all
    select file, line, format('gauge {} has too few readings to show their step', gauge_id),
        'Give it with --step-hours. If each row is a tip of a bucket, give its depth with --tip-mm.', '[{"step_hours": "HOURS"}]'
    from staged_steps as steps
    where lacks_steps and not only_dates and not exists (
        from staged_gaps
        where (file, gauge_id, gap) = (steps.file, steps.gauge_id, steps.usual_minutes)
            and gap <= 1440 and (runs > 0 or gaps = steps.readings - 1)
    )

    union all
    select file, gaps.line,
        format('the readings of gauge {} are {} apart here, but mostly {}', gauge_id, hours_text(gap), hours_text(usual_minutes)),
        'Add a step_hours column, or load each part with its own --step-hours.', null
    from staged_gaps as gaps
    join staged_steps using (file, gauge_id)
    where gap != usual_minutes and runs >= 10 and runs > gaps / 2
)

select *, count(*) over () as total
from problems
order by file, line, cause
limit $shown;
