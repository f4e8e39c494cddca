-- The gauges and sites as they stand before a load or a withdrawal, for touch_places to compare with.
create or replace temp table gauges_before as from gauges;
create or replace temp table sites_before as from internal.own_sites;
create or replace temp table descriptors_before as from descriptors;
