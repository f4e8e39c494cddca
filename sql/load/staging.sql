-- One row for each row of the files being loaded. `file` numbers them within the command.
create temp table staged_gauges (
    file integer, line bigint, gauge_id varchar,
    name varchar, latitude double, longitude double, elevation_m double, mean_annual_mm double, incidental boolean
);

create temp table staged_sites (
    file integer, line bigint, site_id varchar,
    name varchar, latitude double, longitude double, elevation_m double, mean_annual_mm double
);

create temp table staged_catchments (
    file integer, line bigint, catchment_id varchar,
    name varchar, latitude double, longitude double, area_km2 double, geometry varchar
);

create temp table staged_descriptors (file integer, line bigint, kind varchar, id varchar, name varchar, value double);

create temp table staged_maxima (
    file integer, line bigint, gauge_id varchar,
    duration_minutes integer, water_year integer, depth_mm double, occurred_on date, step_minutes integer
);

create temp table staged_readings (
    file integer, line bigint, gauge_id varchar, "at" timestamp, span_minutes integer, depth_mm double, rejected boolean
);

-- One row for each file.
create temp table staged_files (
    file integer, kind varchar, times_are_exact boolean, marks_start boolean, start_month integer, name_offset integer
);

-- One row for each file. The load is NULL if its content was loaded before.
create temp table file_loads (file integer, load_id integer);

-- A file's rows here add up to what it changes.
create temp table file_counts (
    file integer, rows_added bigint, rows_revised bigint, rows_unchanged bigint, rows_missing bigint,
    held_but_missing bigint, at_another_hour bigint
);

create temp view merged_maxima as
select file, gauge_id, duration_minutes, water_year,
    max(depth_mm) as depth_mm, max(occurred_on) as occurred_on, max(step_minutes) as step_minutes
from staged_maxima
group by all;

create temp view staged_places as
select 'gauge' as kind, gauge_id as id, * exclude (gauge_id) from staged_gauges
union all
select 'site', site_id, * exclude (site_id), null from staged_sites;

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

create temp macro depth_fault(depth_mm, minutes) as
    case
        when depth_mm < 0 then format('the depth {:g} mm is negative', depth_mm)
        when depth_mm > world_record_mm(minutes)
            then format('{:g} mm in {} is above the world record of {} mm', depth_mm, hours_text(minutes), world_record_mm(minutes))
    end;

create temp macro depth_way_out() as 'Check its unit and duration, or mark it as missing with a blank, NA or -999.';
