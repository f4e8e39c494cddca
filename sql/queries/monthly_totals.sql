-- One row for each month, with the median total of those of the listed gauges that reported on 20 days or more.
with totals as (
    select gauge_id, month, max(total_mm) as total_mm
    from snapshot.internal.gauge_months
    where list_contains($gauge_ids, gauge_id) and days >= 20
    group by all
)
select month, median(total_mm) as total_mm
from totals
group by month
order by month;
