-- One row: whether any staged series, other than one of tips, has a time that is not a whole minute.
select bool_or(has_seconds)
from staged_series
anti join tip_series using (file, gauge_id);
