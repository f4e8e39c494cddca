-- One row for each gauge and year whose windows can hold a reading of these loads, or of any if none are named.
create or replace temp table years_to_derive as
select distinct gauge_id, unnest(range(year_of(first_end), year_of(last_end + to_minutes($longest_minutes)) + 1))::integer as water_year
from internal.reading_spans
where $everything or (list_contains($load_ids::integer[], load_id) and ($withdrawing or not only_repeats));

delete from internal.derived_maxima as held
where $everything or exists (from years_to_derive where gauge_id = held.gauge_id and water_year = held.water_year);
