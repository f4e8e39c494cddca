-- One row for each value or record that an analyst has excluded. A NULL duration or year means all of them.
create or replace view exclusions as
select gauge_id, duration_minutes / 60 as duration_hours, water_year, reason, load_id
from internal.exclusion_statements
semi join internal.standing_loads using (load_id);

create or replace view internal.acceptances as
from internal.acceptance_statements semi join internal.standing_loads using (load_id);

-- One row for each time that an analyst has vouched for values. A NULL means any.
create or replace view acceptances as
select gauge_id, flag, duration_minutes / 60 as duration_hours, water_year, first_day, last_day, reason, load_id
from internal.acceptances;

-- One row for each reading or maximum that cannot be rain. It is kept, and left out of every estimate.
create or replace view set_aside as
select
    gauge_id, 'reading' as kind, span_minutes / 60 as duration_hours, water_year,
    (ends_at - interval 1 second)::date as reading_day, ends_at, depth_mm, reason, load_id
from internal.set_aside_readings
union all
select gauge_id, 'maximum', duration_minutes / 60, water_year, occurred_on, null, depth_mm, set_aside, load_id
from internal.maxima
where set_aside is not null;

-- One row for each run of days in which a gauge's readings are doubted, though still used.
create or replace view doubted_readings as
select gauge_id, flag, first_day, last_day, detail, load_id from internal.stretches where not accepted;

-- One row for each doubt about a maximum. A NULL year means the whole record. A flag never drops a value.
-- The days are those of the doubted readings behind it.
create or replace view quality_flags as
select gauge_id, duration_minutes / 60 as duration_hours, water_year, flag, detail, first_day, last_day
from internal.flags
union all
select
    gauge_id, duration_hours, null, 'not homogeneous',
    case least(p_q, p_t, p_m)
        when p_m then format('The maxima step to another level after {}.', change_after)
        when p_t then format('The maxima {} with time.', case when t > 0 then 'rise' else 'fall' end)
        else 'Successive maxima are too alike.'
    end,
    null, null
from gauge_homogeneity as tested
where false_discovery_rate <= 0.05 and not exists (
    from internal.acceptances as given
    where given.gauge_id = tested.gauge_id and coalesce(flag = 'not homogeneous', true) and given.first_day is null
        and coalesce(duration_minutes / 60 = tested.duration_hours, true)
);
