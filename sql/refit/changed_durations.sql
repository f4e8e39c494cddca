-- One row for each duration at which a record has changed, and curves have been fitted.
select distinct duration_minutes
from changed_records
semi join snapshot.internal.fitted_curves using (duration_minutes);
