-- Note the gauges with maxima, and the sites, that differ from those remembered.
insert into internal.touches by name
with redescribed as (
    (from descriptors except from descriptors_before)
    union
    (from descriptors_before except from descriptors)
),

changed_gauges as (
    (select gauge_id, latitude, longitude from gauges except select gauge_id, latitude, longitude from gauges_before)
    union
    (select gauge_id, latitude, longitude from gauges_before except select gauge_id, latitude, longitude from gauges)
    union by name
    select id as gauge_id from redescribed where kind = 'gauge'
),

changed_sites as (
    (from internal.own_sites except from sites_before)
    union
    (from sites_before except from internal.own_sites)
    union by name
    select id as site_id from redescribed where kind = 'site'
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
