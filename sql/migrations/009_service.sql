-- One row for each decision on an arrival that was held. Times are UTC.
create table arrival_decisions (
    hold_id varchar not null,
    file_name varchar not null,
    held_at timestamp not null,
    decision varchar not null,  -- approved or rejected
    decided_at timestamp not null,
    decided_by varchar not null,
    reason varchar,
    load_ids integer[] not null,
    account varchar not null,
    checksums varchar[] not null
);

-- NULL for a file that was written before this column came.
alter table internal.series_files add column crc32 bigint;

-- A mirror's address may hold a password, and bears on no result.
update refits set settings = regexp_replace(settings, '"mirror": "([^"\\]|\\.)*"', '"mirror": ""');
update internal.settings set json = regexp_replace(json, '"mirror": "([^"\\]|\\.)*"', '"mirror": ""');

-- The refit that last fitted each curve, so that feeds can be changed in part. It is 0 if that came before this column.
alter table internal.fitted_curves add column refit_id integer default 0;

-- One row for each record and each of its nearest neighbours, with a digest of all the records' places. It saves a search.
create table internal.nearest_records (
    gauge_id varchar not null,
    kind integer not null,
    neighbour_id varchar not null,
    digest hugeint not null
);
