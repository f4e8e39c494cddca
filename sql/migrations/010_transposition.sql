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
