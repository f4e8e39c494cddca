-- One row: how many stored curves are of a site or a method that is no longer asked for.
select count(*)
from snapshot.internal.fitted_curves
semi join retired using (site_id, method);
