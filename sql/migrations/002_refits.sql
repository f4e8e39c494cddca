alter table loads add column withdrawn_at timestamp;
alter table loads add column withdrawn_because varchar;

-- One row: the settings at the last write, as JSON.
create table internal.settings as select '{"refit": {"gauges_are_sites": true}}' as json;

create table internal.grid_statements (
    load_id integer not null,
    grid_id varchar not null,
    south double not null,
    west double not null,
    latitude_step double not null,
    longitude_step double not null,
    rows integer not null,
    columns integer not null
);

-- One row for each gauge or site that a load, or its withdrawal, changed since the last refit was planned.
create table internal.touches (
    snapshot integer not null,
    touched_at timestamp not null,
    load_id integer,
    gauge_id varchar,
    site_id varchar,
    first_year_added integer  -- NULL unless it only added maxima
);

-- One row for each refit. Times are UTC.
create table refits (
    refit_id integer not null,
    refitted_at timestamp not null,
    curves_fitted bigint not null,
    curves_kept bigint not null,
    estimates_changed bigint not null,
    is_full boolean not null,
    from_snapshot integer not null,
    settings varchar not null,
    package_version varchar not null,
    plan_id varchar not null
);

-- One row for each gauge and duration, as the last refit saw it.
create table internal.fitted_records (
    gauge_id varchar not null,
    duration_minutes integer not null,
    latitude double not null,
    longitude double not null,
    years integer not null,
    digest ubigint not null
);

-- One row for each site, method and duration held: what its curve was last fitted from.
create table internal.fitted_curves (
    site_id varchar not null,
    method varchar not null,
    duration_minutes integer not null,
    latitude double not null,
    longitude double not null,
    site_digest ubigint not null,
    basis varchar not null,
    search_km double not null,
    search_min_years integer not null,
    index_search_km double not null
);

-- One row for each estimate ever published. It is current until a refit supersedes it.
create table internal.estimates (
    site_id varchar not null,
    latitude double not null,
    longitude double not null,
    method varchar not null,
    duration_minutes integer not null,
    return_period double not null,
    growth_factor double,
    index_mm double,
    depth_mm double,
    lower_mm double,
    upper_mm double,
    status varchar not null,
    extrapolated boolean,
    sliding_factor double,
    refit_id integer not null,
    superseded_by integer
);

-- One row for each site and method that a refit fitted again.
create table internal.causes (
    refit_id integer not null,
    site_id varchar not null,
    method varchar not null,
    reason varchar not null,
    load_ids integer[] not null
);
