-- One row for each exclusion and acceptance that stands, worded for a report.
with decided as (
    select load_id, gauge_id, 'excluded' as decision, duration_hours, water_year::varchar as year, reason from exclusions
    union all
    select load_id, gauge_id, concat_ws(': ', 'accepted', flag), duration_hours, coalesce(water_year::varchar, first_day::varchar), reason
    from acceptances
)

select
    gauge_id as gauge, decision,
    coalesce(if(min(year) = max(year), min(year), min(year) || ' to ' || max(year)), 'all') as years,
    coalesce(nullif(array_to_string(list_transform(list_sort(list_distinct(list(duration_hours))), lambda hours: format('{:g}', hours)), ', '), ''), 'all') as hours,
    reason, load_id as load
from decided
group by gauge_id, decision, reason, load_id
order by gauge_id, load_id;
