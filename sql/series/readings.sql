-- One row for each gauge, step and slot: the latest standing statement. A NULL depth there retracts the reading.
-- A slot numbers the steps of the calendar, so one day's rain has one slot whatever hour it was read at.
select *
from (
    select gauge_id, step_minutes, slot, unnest(arg_max(struct_pack(ends_at, span_minutes, depth_mm, load_id, rejected, suspect), load_id))
    from statements
    group by gauge_id, step_minutes, slot
)
where depth_mm is not null
