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

select $snapshot as snapshot, timezone('UTC', now()) as touched_at, *
from (
    select distinct load_id, gauge_id
    from internal.gauge_statements
    semi join changed_gauges using (gauge_id)
    semi join internal.maxima using (gauge_id)
    where latitude is not null
    union all by name
    select distinct load_id, site_id from internal.site_statements semi join changed_sites using (site_id)
)
where list_contains($load_ids::integer[], load_id);
