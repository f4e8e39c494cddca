-- One row: how new the records and the stored estimates are.
select
    (select max(loaded_at) from loads) as last_load_at,
    (select max(water_year) from annual_maxima) as last_water_year,
    (select max(refit_id) from refits) as refit_id,
    (select max(refitted_at) from refits) as refitted_at,
    (
        select count(*) from loads
        where greatest(loaded_at, withdrawn_at) > (select coalesce(max(refitted_at), '-infinity') from refits)
            or load_id in (select load_id from snapshot.internal.touches)
    ) as loads_since_refit,
    (select count(*) from gauges) as gauges,
    (select count(*) from quality_flags) as quality_flags
