-- One row for each gauge within a distance of a place and each kind of fault found there, nearest first.
-- `is_nearest` if no gauge with ten complete years is nearer.
select findings.*, great_circle_km(latitude, longitude, $latitude, $longitude) as km,
    km <= (
        select min(great_circle_km(latitude, longitude, $latitude, $longitude))
        from gauges
        where gauge_id in (select gauge_id from annual_maxima where not tail_only group by gauge_id, duration_hours having count(*) >= 10)
    ) as is_nearest
from snapshot.internal.findings
join gauges using (gauge_id)
where km <= $radius_km and first_year <= coalesce($as_of, 9999)
order by km, gauge_id, state, flag;
