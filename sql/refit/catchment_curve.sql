-- One row for each probability on the curve of a catchment ($1) by a storm model ($2), as it is stored.
select $1::varchar as catchment_id, * exclude (gauges_mm, transposition_mm, transposition_weight)
from catchment_sst_curve($1, $2, limits := true);
