-- One row for each combination of cautions among the estimates of many_places.sql, with the places that have it.
select
    status,
    method != _rarerain_method() and depth_mm is not null as stands_in,
    undeclared_share > 0 as is_undeclared,
    list(distinct place) as places
from estimates
group by all
order by all;
