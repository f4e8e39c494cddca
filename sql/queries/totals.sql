-- One row: how much the store holds.
select
    (select count(*) from gauges) as gauges,
    (select count(*) from sites) as sites,
    (select count(*) from annual_maxima) as maxima,
    (select count(*) from loads where withdrawn_at is null) as loads,
    (select count(*) from refits) as refits,
    (select count(*) from quality_flags) as quality_flags,
    (select coalesce(list(gauge_id order by gauge_id), []) from gauges where latitude is null) as unlocated_gauges;
