-- One row for each value that is set aside, and each doubt. Those of one gauge are remembered before an acceptance.
create or replace temp view questions as
select gauge_id, true as is_set_aside, reason as flag, duration_hours, water_year, ends_at from set_aside
union all
select gauge_id, false, flag, duration_hours, water_year, null from quality_flags
union all
select gauge_id, false, flag, null, null, first_day from doubted_readings
union all
select gauge_id, false, 'incomplete years', null, null, null from internal.gappy_records;

create or replace temp table questions_before as from questions where gauge_id = $gauge_id;
