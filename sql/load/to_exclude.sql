-- One row for each statement of an exclusion. A NULL duration or year means all of them.
create or replace temp table to_exclude as
select $minutes::integer as duration_minutes, $water_year::integer as water_year where $flag::varchar is null
union
select round(duration_hours * 60), coalesce(water_year, $water_year)
from quality_flags
where gauge_id = $gauge_id and flag = $flag
    and coalesce(round(duration_hours * 60) = $minutes, true) and coalesce(water_year = $water_year, true);

-- One row for each maximum in use that they take out.
create or replace temp table going as
select duration_minutes, water_year, occurred_on
from internal.maxima as own
where gauge_id = $gauge_id and not excluded and exists (
    from to_exclude
    where coalesce(duration_minutes = own.duration_minutes, true) and coalesce(water_year = own.water_year, true)
);
