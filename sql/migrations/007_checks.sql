-- The version of the checks that the records, and each curve's, were last screened with.
alter table internal.settings add column checks_version integer default 0;
alter table internal.fitted_curves add column checks_version integer default 0;

alter table internal.series_files add column holds_quality boolean default false;

-- A NULL depth now takes the maximum out. A step of 0 is that of a window that slides freely.
alter table internal.maximum_statements alter column depth_mm drop not null;
alter table internal.maximum_statements add column rejected boolean default false;
alter table internal.maximum_statements add column suspect boolean default false;

-- `excluded` now also covers a maximum that is set aside, for the reason given here.
alter table internal.maxima add column set_aside varchar;
alter table internal.maxima add column rejected boolean default false;
alter table internal.maxima add column suspect boolean default false;
-- For the large storm of an incomplete year: how many of the gauge's incomplete years of watching it stands for.
alter table internal.maxima add column stands_for_years double;
alter table internal.maxima add column shares_storm_with integer;

-- Where one storm gives the maxima of two years: the other year, and this one's maximum once the storm is in only one.
alter table internal.derived_maxima add column shares_storm_with integer;
alter table internal.derived_maxima add column apart_mm double;
alter table internal.derived_maxima add column apart_on date;

alter table internal.flags add column first_day date;
alter table internal.flags add column last_day date;

alter table internal.estimates add column without_doubted_mm double;
alter table internal.estimates add column dry_year_chance double;
alter table internal.estimates add column undeclared_share double;
alter table internal.catchment_estimates add column without_doubted_mm double;
alter table internal.catchment_estimates add column undeclared_share double;

-- One row for each standing reading that is left out of estimates.
create table internal.set_aside_readings (
    gauge_id varchar not null, step_minutes integer not null, slot bigint not null, ends_at timestamp not null,
    span_minutes integer not null, water_year integer not null, depth_mm double not null, load_id integer not null,
    reason varchar not null
);

-- One row for each gauge, step and calendar month of readings. False zeros are counted, and nothing else that is set aside.
create table internal.gauge_months (
    gauge_id varchar not null, step_minutes integer not null, month date not null,
    days double not null, wet_days integer not null, total_mm double not null, load_id integer not null
);

-- One row for each run of days in which a gauge's readings are doubted, accepted or not.
create table internal.stretches (
    gauge_id varchar not null, flag varchar not null, first_day date not null, last_day date not null,
    detail varchar not null, load_id integer not null, accepted boolean default false
);

-- Each covers only values that were loaded before it. A NULL means any. The days are those of the year, or one day.
create table internal.acceptance_statements (
    load_id integer not null, gauge_id varchar not null, flag varchar, duration_minutes integer, water_year integer,
    first_day date, last_day date, reason varchar
);

-- One row for each loaded maximum whose step was declared afterwards.
create table internal.step_statements (
    load_id integer not null, gauge_id varchar not null, duration_minutes integer not null, water_year integer not null,
    step_minutes integer not null
);

-- One row for each gauge with ten or more years of readings, most of them too incomplete to give its index.
create table internal.gappy_records (
    gauge_id varchar not null, first_year integer not null, last_year integer not null, count integer not null,
    detail varchar not null, load_id integer not null
);

-- One row for each load of a record that its agency publishes both unchecked (0) and checked (1).
create table internal.load_versions (load_id integer not null, version integer not null);

insert into internal.load_versions
select load_id, regexp_extract(file_name, '_qcv-([01])_', 1)::integer from loads where regexp_matches(file_name, '^midas-open_.*_qcv-[01]_');
