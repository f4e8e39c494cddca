-- One row: the gauges with maxima that had coordinates before this change and have none now, or NULL if none do.
select list(distinct gauge_id order by gauge_id)
from annual_maxima
semi join (from gauges_before where latitude is not null) using (gauge_id)
anti join (from gauges where latitude is not null) using (gauge_id);
