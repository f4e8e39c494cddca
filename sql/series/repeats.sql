-- One row for each run of 64 slots in which the staged readings give some slot twice. Counting bits finds
-- them at a fraction of the cost of grouping every reading.
create temp table repeated_runs as
select gauge_id, step_minutes, slot // 64 as run
from timed_readings
group by all
having bit_count(bit_or(1::ubigint << (slot % 64)::ubigint)) < count(*);

create temp view repeated_readings as
select * exclude (run) from (select *, slot // 64 as run from timed_readings) semi join repeated_runs using (gauge_id, step_minutes, run);

create temp view single_readings as
select * exclude (run) from (select *, slot // 64 as run from timed_readings) anti join repeated_runs using (gauge_id, step_minutes, run);
