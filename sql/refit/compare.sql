-- What has changed since the last refit, in temporary tables.

-- One row for each gauge and duration that the methods may use, with a digest of all that they read.
create or replace temp table records as
select
    gauge_id, duration_minutes, latitude, longitude, years::integer as years,
    hash(maxima_digest, elevation_m, mean_annual_mm) as digest
from (
    select gauge_id, duration_minutes, count(*) as years,
        sum(hash(hash(water_year, depth_mm), occurred_on, step_minutes, flagged)) as maxima_digest
    from snapshot.internal.usable_maxima
    group by all
)
join snapshot.gauges using (gauge_id);

create or replace temp table touches as
from snapshot.internal.touches;

-- One row for each changed record, as it was and as it is, and each load that touched it.
create or replace temp table changed_records as
with changed as (
    (from records except from snapshot.internal.fitted_records)
    union all
    (from snapshot.internal.fitted_records except from records)
)

select distinct duration_minutes, latitude, longitude, years, coalesce(load_id, 0) as load_id
from changed
left join touches using (gauge_id);

-- One row for each site and method that the settings ask for.
create or replace temp table wanted as
select site_id, latitude, longitude, kind, hash(latitude, longitude) as site_digest, method, basis
from snapshot.internal.candidate_sites,
    (select unnest($methods::varchar[]) as method, unnest($bases::varchar[]) as basis)
where kind != 'gauge' or $gauges_are_sites;

-- One row for each site and method with a changed record in reach, and each load behind that change.
create or replace temp table reached (site_id varchar, method varchar, load_id integer);
