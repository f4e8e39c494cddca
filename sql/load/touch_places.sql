-- Note the gauges with maxima, and the sites, that differ from those remembered.
insert into internal.touches by name
with changed_gauges as (
    (select * exclude (name) from gauges except select * exclude (name) from gauges_before)
    union
    (select * exclude (name) from gauges_before except select * exclude (name) from gauges)
),

changed_sites as (
    (from internal.own_sites except from sites_before)
    union
    (from sites_before except from internal.own_sites)
)

select $snapshot as snapshot, timezone('UTC', now()) as touched_at, $load_id as load_id, *
from (
    select distinct gauge_id from changed_gauges semi join internal.maxima using (gauge_id)
    union all by name
    select distinct site_id from changed_sites
);
