-- One row for each reading in use of a range of gauges, in their years_to_derive and the years on either side.
-- `month` counts from the start of the year.
create or replace temp table series as
with bounds as (
    select gauge_id, year_start(min(water_year) - 1) - to_minutes($longest_minutes) as earliest, year_start(max(water_year) + 2) as latest
    from years_to_derive
    where gauge_id between $first_gauge and $last_gauge
    group by all
)

select
    gauge_id, step_minutes, slot, ends_at, span_minutes, load_id,
    round(depth_mm * 1000000)::bigint as depth_nm,  -- Whole numbers, so that sums are exact and ties are real.
    year_of_month(months) as water_year,
    ((months - start_month()) % 12)::tinyint as month
from (select *, month_number(day_of(ends_at))::integer as months from readings)
join bounds using (gauge_id)
anti join internal.set_aside_readings using (gauge_id, step_minutes, slot)
where gauge_id between $first_gauge and $last_gauge and ends_at between earliest and latest;
