-- One row for each number that describes a gauge or a site. A gauge with no mean annual rainfall of its own
-- takes the mean of its complete years of readings, given five or more.
create or replace view descriptors as
with places as (
    select 'gauge' as kind, gauge_id as id, coalesce(elevation_m, terrain_m) as elevation_m, mean_annual_mm
    from gauges left join internal.terrain using (latitude, longitude)
    union all
    select 'site', site_id, coalesce(elevation_m, terrain_m), mean_annual_mm
    from internal.own_sites left join internal.terrain using (latitude, longitude)
),

yearly_totals as (
    select gauge_id, water_year, arg_max(year_total_mm / year_share, (year_share, step_minutes)) as total_mm
    from internal.derived_maxima
    where year_share >= 0.95 and year_total_mm > 0
    group by all
),

stated as (
    select kind, id, 'elevation_m' as name, elevation_m as value from places
    union all
    select kind, id, 'mean_annual_mm', coalesce(mean_annual_mm, from_readings_mm)
    from places
    left join (
        select 'gauge' as kind, gauge_id as id, round(avg(total_mm), 3) as from_readings_mm from yearly_totals group by all having count(*) >= 5
    ) using (kind, id)
    union all
    select kind, id, name, arg_max(value, load_id)
    from internal.descriptor_statements
    semi join internal.standing_loads using (load_id)
    group by all
)

from stated where value is not null;

-- One row for each descriptor of each spot that a site stands on, and likewise for gauges.
create or replace view internal.spot_descriptors as
with spots as (
    select 'gauge' as kind, gauge_id as id, latitude, longitude from gauges where latitude is not null
    union all
    select 'site', site_id, latitude, longitude from internal.own_sites
)

select kind, latitude, longitude, name, median(value) as value
from descriptors
join spots using (kind, id)
group by all;
