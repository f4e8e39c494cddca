-- One row for each gauge to be screened: how many readings it has.
select gauge_id, count(*) as readings
from readings
semi join to_screen using (gauge_id)
group by all
