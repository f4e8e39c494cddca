-- Keep a staged file's statements. Its repeated rows agree with each other, and are merged.
insert into internal.gauge_statements by name
select $load_id as load_id, gauge_id, max(columns(* exclude (file, line, gauge_id))) as "\0"
from staged_gauges
where file = $file
group by gauge_id;

insert into internal.site_statements by name
select $load_id as load_id, site_id, max(columns(* exclude (file, line, site_id))) as "\0"
from staged_sites
where file = $file
group by site_id;

insert into internal.maximum_statements by name
select
    $load_id as load_id, gauge_id, duration_minutes, water_year,
    max(depth_mm) as depth_mm, max(occurred_on) as occurred_on, max(step_minutes) as step_minutes
from staged_maxima
where file = $file and depth_mm is not null
group by gauge_id, duration_minutes, water_year
order by duration_minutes, gauge_id, water_year;
