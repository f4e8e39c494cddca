-- One row for each record of 20 or more years, as the last refit tested it. `false_discovery_rate` is that at which
-- it would just be flagged, by Benjamini and Hochberg's rule over the three tests of all records of its duration.
create or replace view gauge_homogeneity as
with ranked as (
    select *, least(3 * least(p_q, p_t, p_m), 1) as p_any,
        p_any * count(*) over alike / count(*) over (alike order by p_any) as scaled
    from internal.homogeneity
    where p_q is not null
    window alike as (partition by duration_minutes)
)

select
    gauge_id, duration_minutes / 60 as duration_hours, years, q, t, m, change_after, p_q, p_t, p_m,
    min(scaled) over (partition by duration_minutes order by p_any desc) as false_discovery_rate
from ranked;
