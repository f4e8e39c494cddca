-- One row for each gauge. A load that leaves a column out, or blank, keeps its earlier value.
create or replace view gauges as
select
    gauge_id,
    arg_max(name, load_id) as name,
    arg_max(latitude, load_id) as latitude,
    arg_max(longitude, load_id) as longitude,
    arg_max(elevation_m, load_id) as elevation_m,
    arg_max(mean_annual_mm, load_id) as mean_annual_mm
from internal.gauge_statements
group by gauge_id
order by gauge_id;

-- One row for each of the user's own sites.
create or replace view sites as
select
    site_id,
    arg_max(name, load_id) as name,
    arg_max(latitude, load_id) as latitude,
    arg_max(longitude, load_id) as longitude,
    arg_max(elevation_m, load_id) as elevation_m,
    arg_max(mean_annual_mm, load_id) as mean_annual_mm
from internal.site_statements
group by site_id
order by site_id;
