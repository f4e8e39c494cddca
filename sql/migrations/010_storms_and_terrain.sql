alter table internal.storm_model_statements add column tail varchar default 'exponential';
alter table internal.storm_model_statements add column edge_mm double;
alter table internal.storm_model_statements add column rescale boolean default false;

-- One row for each gauge or cell on which a built catalogue's storms could have been seen.
create table internal.watched_ground (
    load_id integer not null,
    spot integer not null,
    latitude double not null,
    longitude double not null,
    area_km2 double not null,
    watched_share double not null
);

-- One row for each catalogue of gridded storms. Its placings lie in a file beside the readings.
create table internal.grid_catalogues (
    load_id integer not null,
    catchment_id varchar not null,
    geometry_md5 varchar not null,
    step_minutes integer not null,
    file_name varchar not null,
    crc32 bigint not null,
    point_depths_mm double[] not null,  -- Depths at single cells,
    point_chances double[] not null  -- and the share of whole years that reached each.
);

alter table internal.catchment_estimates add column lower_mm double;
alter table internal.catchment_estimates add column upper_mm double;
alter table internal.catchment_estimates add column adjustment_percent double;

-- One row for each spot at which a terrain raster was read: a gauge, a site, or a point of a grid or a catchment.
create table internal.terrain_statements (
    load_id integer not null,
    latitude double not null,
    longitude double not null,
    elevation_m double not null,
    is_named boolean not null  -- Whether it was read only for a gauge or a site, which may have a height of its own.
);
