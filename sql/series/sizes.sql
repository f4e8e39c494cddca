-- One row for each gauge with years to derive: how many readings it has in all.
select gauge_id, count(*) as readings
from readings
semi join years_to_derive using (gauge_id)
group by all
