create or replace view internal.standing_loads as
select load_id from loads where withdrawn_at is null;

-- One row for each gauge. A load that leaves a column out, or blank, keeps its earlier value, and what a
-- data file says in passing yields to any gauges file. A gauge without coordinates is not used.
create or replace view gauges as
select
    gauge_id,
    arg_max(name, standing) as name,
    arg_max(latitude, standing) as latitude,
    arg_max(longitude, standing) as longitude,
    arg_max(elevation_m, standing) as elevation_m,
    arg_max(mean_annual_mm, standing) as mean_annual_mm
from (select *, load_id - case when incidental then 1000000000 else 0 end as standing from internal.gauge_statements)
semi join internal.standing_loads using (load_id)
group by gauge_id
order by gauge_id;

-- One row for each gauge that stands elsewhere than at first, with the load that put it there.
-- What a data file says in passing counts only where no gauges file has spoken.
create or replace view internal.gauge_moves as
with placings as (
    from internal.gauge_statements
    semi join internal.standing_loads using (load_id)
    where latitude is not null
    qualify (incidental is true) = bool_and(incidental is true) over (partition by gauge_id)
),

ends as (
    select
        gauge_id, arg_min(latitude, load_id) as first_latitude, arg_min(longitude, load_id) as first_longitude,
        arg_max(latitude, load_id) as latitude, arg_max(longitude, load_id) as longitude
    from placings
    group by gauge_id
)

select
    gauge_id, first_latitude, first_longitude, min(load_id) as load_id,
    great_circle_km(first_latitude, first_longitude, latitude, longitude) as km
from ends
join placings using (gauge_id, latitude, longitude)
where latitude != first_latitude or longitude != first_longitude
group by gauge_id, first_latitude, first_longitude, latitude, longitude;

-- One row for each site that the user loaded.
create or replace view internal.own_sites as
select
    site_id,
    arg_max(name, load_id) as name,
    arg_max(latitude, load_id) as latitude,
    arg_max(longitude, load_id) as longitude,
    arg_max(elevation_m, load_id) as elevation_m,
    arg_max(mean_annual_mm, load_id) as mean_annual_mm
from internal.site_statements
semi join internal.standing_loads using (load_id)
group by site_id;

-- One row for each grid. A later grid of the same name replaces it.
create or replace view grids as
select grid_id, south, west, latitude_step, longitude_step, rows, columns, load_id
from internal.grid_statements
semi join internal.standing_loads using (load_id)
qualify load_id = max(load_id) over (partition by grid_id);

-- One row for each point of each grid, counted from its south-west corner.
create or replace view internal.grid_points as
with counted as (
    select *, unnest(range(columns)) as grid_column
    from (select *, unnest(range(rows)) as grid_row from grids)
),

placed as (
    select *, round(west + grid_column * longitude_step, 8) as east
    from counted
)

select
    grid_id || ':' || grid_row || ':' || grid_column as site_id,
    round(south + grid_row * latitude_step, 8) as latitude,
    case when east > 180 then round(east - 360, 8) else east end as longitude,
    grid_id,
    grid_row,
    grid_column
from placed;

-- One row for each spot at which a terrain raster was read. A later raster comes before an earlier one.
create or replace view internal.terrain as
select latitude, longitude, arg_max(elevation_m, load_id) as terrain_m, bool_and(is_named) as is_named
from internal.terrain_statements
semi join internal.standing_loads using (load_id)
group by all;

-- One row for each place that could be kept fitted. Where two share an id, the user's own site comes first.
create or replace view internal.candidate_sites as
with named as (
    select *, 'site' as kind from internal.own_sites
    union all
    select *, 'gauge' from gauges
    where latitude is not null and gauge_id not in (select site_id from internal.own_sites)
)

select named.* replace (coalesce(elevation_m, terrain_m) as elevation_m)
from named
left join internal.terrain using (latitude, longitude)
union all
select site_id, null, latitude, longitude, terrain_m, null, 'grid'
from internal.grid_points
left join internal.terrain using (latitude, longitude)
anti join named using (site_id);

-- One row for each place kept fitted.
create or replace view sites as
from internal.candidate_sites
where kind != 'gauge' or (select (json ->> '$.refit.gauges_are_sites')::boolean from internal.settings);
