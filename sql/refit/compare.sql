-- What has changed since the last refit, in temporary tables.

-- One row for each gauge and duration that the methods may use, with a digest of all that they read.
create or replace temp table records as
select
    gauge_id, duration_minutes, latitude, longitude, years::integer as years,
    hash(maxima_digest, descriptors_digest) as digest
from (
    select gauge_id, duration_minutes, count(*) as years,
        sum(hash(hash(water_year, depth_mm), occurred_on, step_minutes, flagged, stands_for_years)) as maxima_digest
    from snapshot.internal.usable_maxima
    group by all
)
join snapshot.gauges using (gauge_id)
left join (
    select id as gauge_id, sum(hash(name, value)) as descriptors_digest from snapshot.descriptors where kind = 'gauge' group by all
) using (gauge_id);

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

-- Spots are first matched by cells, each of them wider than the 3 km over which a gauge lends. Near a pole a band is one cell.
create or replace temp macro cells_in(band) as if(abs(band) < 2800, 720, 1);

-- One row for each spot with a site, and a digest of the descriptors that it has or could borrow from a gauge.
create or replace temp table spot_digests as
with spots as (
    select distinct latitude, longitude, floor(latitude / 0.03) as band, floor(2 * longitude + 360) % cells_in(band) as cell
    from snapshot.internal.candidate_sites
),

lenders as (
    select distinct
        spot_descriptors.*, floor(latitude / 0.03) + north as band, floor(2 * longitude + 1080 + east) % cells_in(band) as cell
    from snapshot.internal.spot_descriptors, range(-1, 2) as norths(north), range(-1, 2) as easts(east)
)

select spots.latitude, spots.longitude, sum(hash(kind, name, value, lenders.latitude, lenders.longitude)) as descriptors_digest
from spots
join lenders using (band, cell)
where (lenders.latitude - spots.latitude) ** 2
    + (((lenders.longitude - spots.longitude + 540) % 360 - 180) * cos(radians(spots.latitude))) ** 2
    <= if(kind = 'gauge', 0.0275 ** 2, 1e-24)
group by all;

-- One row for each site and method that the settings ask for.
create or replace temp table wanted as
select
    site_id, latitude, longitude, method,
    xor(hash(latitude, longitude, descriptors_digest), if(kind = 'grid' and elevation_m is not null, hash(elevation_m), 0::ubigint)) as site_digest,
    list_contains($limit_kinds::varchar[], kind) or list_contains($limit_ids::varchar[], site_id) as with_limits,
    if(with_limits, method_basis || $limit_basis, method_basis) as basis
from snapshot.internal.candidate_sites
left join spot_digests using (latitude, longitude)
cross join (select unnest($methods::varchar[]) as method, unnest($bases::varchar[]) as method_basis)
where kind != 'gauge' or $gauges_are_sites;

-- One row for each site and method with a changed record in reach, and each load behind that change.
create or replace temp table reached (site_id varchar, method varchar, load_id integer);
