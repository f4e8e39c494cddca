-- One row, which changes whenever a stored estimate does.
select concat_ws(' ', arg_max(plan_id || refitted_at, refit_id), (select max(checks_version) from snapshot.internal.fitted_curves))
from refits
where estimates_changed > 0;
