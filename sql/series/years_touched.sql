-- One row for each gauge and calendar year with readings that have just been set aside, or brought back.
create or replace temp table reopened as
with now_aside as (
    select gauge_id, step_minutes, slot, ends_at from internal.set_aside_readings
)

select gauge_id, min(ends_at) as first_end, max(ends_at) as last_end
from ((from now_aside except from set_aside_before) union all (from set_aside_before except from now_aside))
group by gauge_id, year(ends_at);

-- One row for each gauge and year whose windows can hold such a reading or one of these loads, or of any if none
-- are named. The years on either side may share a storm with it.
create or replace temp table years_to_derive as
select distinct gauge_id, unnest(range(year_of(first_end) - 1, year_of(last_end + to_minutes($longest_minutes)) + 2))::integer as water_year
from (
    select gauge_id, first_end, last_end
    from internal.reading_spans
    where $everything or (list_contains($load_ids::integer[], load_id) and ($withdrawing or not only_repeats))
    union all
    from reopened
);

delete from internal.derived_maxima as held
where $everything or exists (from years_to_derive where gauge_id = held.gauge_id and water_year = held.water_year);
