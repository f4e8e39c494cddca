create table internal.catalogue_statements (
    load_id integer not null, catalogue varchar not null, years double not null, duration_hours double not null, threshold_mm double,
    built_from varchar
);

-- One row for each storm and area of a catalogue.
create table internal.storm_statements (
    load_id integer not null, storm_id varchar not null, occurred_on date, latitude double not null, longitude double not null,
    elongation double, orientation_degrees double, area_km2 double not null, depth_mm double not null
);

create table internal.storm_model_statements (
    load_id integer not null, model varchar not null, catalogue varchar not null, centres varchar not null, region varchar, cutoff_mm double
);

create table internal.catchment_curves (
    catchment_id varchar, duration_hours double, probability double, depth_mm double, lower_mm double, upper_mm double,
    numerical_error double, status varchar, refit_id integer, variant varchar
);
