-- One row for each stored curve of a duration: where it is, and how far it looked for gauges.
select rowid, * exclude (site_id, method, basis)
from snapshot.internal.fitted_curves
where duration_minutes = $minutes;
