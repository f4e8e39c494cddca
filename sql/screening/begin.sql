-- One row for each gauge whose readings, or whose acceptances, these loads change. Each is screened whole.
create or replace temp table to_screen as
select distinct gauge_id
from internal.reading_spans
where $everything
    or (list_contains($load_ids::integer[], load_id) and ($withdrawing or not only_repeats))
    or gauge_id in (select gauge_id from internal.acceptance_statements where list_contains($load_ids::integer[], load_id));

create or replace temp view read_gauges as
select distinct gauge_id, 0 as kind from internal.gauge_months;

create or replace temp table set_aside_before as
select gauge_id, step_minutes, slot, ends_at from internal.set_aside_readings;

delete from internal.set_aside_readings where gauge_id in (from to_screen);
delete from internal.gauge_months where gauge_id in (from to_screen);
delete from internal.stretches where gauge_id in (from to_screen);
