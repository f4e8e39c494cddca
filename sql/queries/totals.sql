-- One row: how much the store holds.
select
    (select count(*) from gauges) as gauges,
    (select count(*) from sites) as sites,
    (select count(*) from annual_maxima) as maxima,
    (select count(*) from loads where withdrawn_at is null) as loads,
    (select count(*) from refits) as refits,
    (select count(*) from quality_flags) as quality_flags,
    (select count(*) from set_aside) as set_aside,
    (select coalesce(sum(count), 0)::bigint from snapshot.internal.undeclared_loads) as undeclared_maxima,
    (
        select count(distinct (gauge_id, water_year))
        from snapshot.internal.derived_maxima anti join snapshot.internal.maxima using (gauge_id, water_year)
    ) as years_left_out,
    (
        select coalesce(list(gauge_id order by gauge_id), [])
        from (select gauge_id from gauges union select gauge_id from annual_maxima)
        anti join (from gauges where latitude is not null) using (gauge_id)
    ) as unlocated_gauges;
