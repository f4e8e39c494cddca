alter table internal.estimates add column adjustment_percent double;
alter table internal.derived_maxima add column year_total_mm double;

-- Derive again, to fill the new column.
update internal.settings set derived_with = '{}';

-- One row for each further number that a load gives for a gauge or a site.
create table internal.descriptor_statements (
    load_id integer not null,
    kind varchar not null,
    id varchar not null,
    name varchar not null,
    value double not null
);
