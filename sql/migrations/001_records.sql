create schema internal;

-- One row: the number of migrations applied.
create table internal.format as select 0 as version;

-- One row for each file loaded. Times are UTC.
create table loads (
    load_id integer not null,
    file_name varchar not null,
    kind varchar not null,
    checksum varchar not null,
    options varchar not null,
    loaded_at timestamp not null,
    rows_added bigint not null,
    rows_revised bigint not null,
    rows_unchanged bigint not null,
    rows_missing bigint not null
);

-- The statements tables hold every row of every load, unchanged ones too, and are never updated.
-- What the store holds is the latest statement about each gauge, site or maximum.
create table internal.gauge_statements (
    load_id integer not null,
    gauge_id varchar not null,
    name varchar,
    latitude double,
    longitude double,
    elevation_m double,
    mean_annual_mm double
);

create table internal.site_statements (
    load_id integer not null,
    site_id varchar not null,
    name varchar,
    latitude double not null,
    longitude double not null,
    elevation_m double,
    mean_annual_mm double
);

create table internal.maximum_statements (
    load_id integer not null,
    gauge_id varchar not null,
    duration_minutes integer not null,
    water_year integer not null,
    depth_mm double not null,
    occurred_on date,
    step_minutes integer
);

-- One row for each gauge, duration and year: the statements as they stand, kept for speed.
create table internal.maxima (
    gauge_id varchar not null,
    duration_minutes integer not null,
    water_year integer not null,
    depth_mm double not null,
    occurred_on date,
    step_minutes integer,
    load_id integer not null
);
