-- One row for each row of the files being loaded. `file` numbers them within the command.
create temp table staged_gauges (
    file integer, line bigint, gauge_id varchar,
    name varchar, latitude double, longitude double, elevation_m double, mean_annual_mm double
);

create temp table staged_sites (
    file integer, line bigint, site_id varchar,
    name varchar, latitude double, longitude double, elevation_m double, mean_annual_mm double
);

create temp table staged_maxima (
    file integer, line bigint, gauge_id varchar,
    duration_minutes integer, water_year integer, depth_mm double, occurred_on date, step_minutes integer
);

create temp view staged_places as
select 'gauge' as kind, gauge_id as id, * exclude (gauge_id) from staged_gauges
union all
select 'site', site_id, * exclude (site_id) from staged_sites;

-- The greatest point rainfalls reported anywhere, as listed by NOAA and the WMO. A duration between two
-- of these takes the longer one's record, so that no depth that has really fallen is refused.
create temp macro world_record_mm(minutes) as
    case
        when minutes <= 1 then 38
        when minutes <= 5 then 63
        when minutes <= 8 then 126
        when minutes <= 15 then 198
        when minutes <= 20 then 206
        when minutes <= 42 then 305
        when minutes <= 60 then 401
        when minutes <= 120 then 489
        when minutes <= 180 then 724
        when minutes <= 360 then 840
        when minutes <= 540 then 1087
        when minutes <= 720 then 1400
        when minutes <= 1080 then 1589
        when minutes <= 1440 then 1825
        when minutes <= 2 * 1440 then 2493
        when minutes <= 3 * 1440 then 3930
        when minutes <= 4 * 1440 then 4936
        when minutes <= 8 * 1440 then 5510
        when minutes <= 15 * 1440 then 6083
        when minutes <= 31 * 1440 then 9300
        else 26461
    end;

create temp macro hours_text(minutes) as
    case when minutes % 60 = 0 then format('{} h', minutes // 60) else format('{} min', minutes) end;
