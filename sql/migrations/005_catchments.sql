-- One row for each catchment of each load. The geometry is GeoJSON, and the coordinates are of its centroid.
create table internal.catchment_statements (
    load_id integer not null,
    catchment_id varchar not null,
    name varchar,
    latitude double not null,
    longitude double not null,
    area_km2 double not null,
    geometry varchar not null
);

-- One row for each stored result of a catchment, with a digest of all that it was fitted from.
create table internal.catchment_versions (product varchar, catchment_id varchar, variant varchar, version ubigint);

create table internal.catchment_estimates (
    catchment_id varchar, method varchar, duration_hours double, return_period double, point_depth_mm double,
    reduction varchar, reduction_factor double, reduction_error double, depth_mm double, status varchar,
    extrapolated boolean, refit_id integer, variant varchar
);

-- One row for each record that a refit tested.
create table internal.homogeneity (
    gauge_id varchar, duration_minutes integer, digest hugeint, years integer,
    q double, t double, m double, change_after integer, p_q double, p_t double, p_m double
);
