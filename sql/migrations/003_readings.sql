alter table loads add column year_definition varchar;
alter table loads add column mixes_years boolean;
alter table internal.gauge_statements add column incidental boolean;
alter table internal.maxima add column derived boolean default false;
alter table internal.maxima add column excluded boolean default false;
alter table internal.estimates add column flagged_points integer;

-- Where the store lay at the last write, and the settings that its maxima were derived with.
alter table internal.settings add column root varchar default '';
alter table internal.settings add column derived_with varchar default '{}';

-- One row for each immutable Parquet file in the series folder. Readings that a load only repeated lie in
-- files of their own, which matter only if the load that first gave them is later withdrawn.
create table internal.series_files (
    file_name varchar not null,
    written_at timestamp not null,
    holds_repeats boolean not null,
    holds_revisions boolean not null
);

-- One row for each load, gauge and calendar year of readings.
create table internal.reading_spans (
    load_id integer not null,
    gauge_id varchar not null,
    first_end timestamp not null,
    last_end timestamp not null,
    only_repeats boolean not null
);

-- One row for each gauge, reading step, duration and year that has readings, however few.
create table internal.derived_maxima (
    gauge_id varchar not null,
    step_minutes integer not null,
    duration_minutes integer not null,
    water_year integer not null,
    depth_mm double not null,
    occurred_on date,
    year_share double not null,
    least_month_share double not null,
    load_id integer not null
);

-- A NULL duration or year means all of them.
create table internal.exclusion_statements (
    load_id integer not null,
    gauge_id varchar not null,
    duration_minutes integer,
    water_year integer,
    reason varchar not null
);

-- A NULL year means the whole record.
create table internal.flags (
    gauge_id varchar not null,
    duration_minutes integer not null,
    water_year integer,
    flag varchar not null,
    detail varchar not null
);
