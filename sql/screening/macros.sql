-- What the checks of files, readings and maxima share.

-- The greatest point rainfalls reported anywhere, as listed by NOAA and the WMO. A duration between two
-- of these takes the longer one's record, so that no depth that has really fallen is set aside.
create or replace temp macro world_record_mm(minutes) as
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

create or replace temp macro hours_text(minutes) as
    case when minutes % 60 = 0 then format('{} h', minutes // 60) else format('{} min', minutes) end;

create or replace temp macro day_of(ends_at) as (ends_at - interval 1 second)::date;

create or replace temp macro slot_of(ends_at, step_minutes) as (epoch_us(ends_at) // 60000000 + 600000 * 1440::bigint - 1) // step_minutes;

-- From 1 for Monday, and round again.
create or replace temp macro weekday_name(number) as dayname(date '2023-12-31' + number::integer);

create or replace temp macro month_number(day) as 12 * year(day) + month(day);

-- The slip that would make depths this many times too large.
create or replace temp macro likely_unit(ratio) as
    case
        when ratio > 16 then 'millimetres read as inches'
        when ratio > 6 then 'tenths of a millimetre'
        when ratio > 1 then 'hundredths of an inch'
        when ratio > 1 / 16 then 'centimetres'
        else 'inches'
    end;

-- Of the wet readings, those above, equal to and below a wet one just before. Rain falls as often as it rises.
-- A running total holds through dry steps, and falls only when it is reset.
create or replace temp macro looks_running(wet, rises, holds, drops) as
    wet >= 15 and rises + holds >= 0.7 * wet and holds >= 0.1 * wet and drops <= rises / 3;

-- Of the wet readings at 00:00, those with rain at the last step of their own date alone, and of the date before alone.
-- Rain lasts, so a true midnight goes with the date before. This is a sign test, at four standard errors.
create or replace temp macro looks_a_day_early(with_own_date, with_date_before) as
    with_own_date - with_date_before > 4 * sqrt(with_own_date + with_date_before);

-- One row for each wet reading at 00:00 of a table with the columns series, ends_at, step_minutes and depth_mm.
create or replace temp macro wet_midnights(readings) as table
    with wet as (
        select series, ends_at, step_minutes from query_table(readings) where step_minutes <= 180 and depth_mm > 0
    ),

    last_steps as (
        select distinct series, step_minutes, ends_at::date as day
        from wet
        where (ends_at + to_minutes(step_minutes))::time = time '00:00'
    )

    select
        wet.series, own.day is not null and before.day is null as with_own_date,
        own.day is null and before.day is not null as with_date_before
    from wet
    left join last_steps as own on (own.series, own.step_minutes, own.day) = (wet.series, wet.step_minutes, ends_at::date)
    left join last_steps as before
        on (before.series, before.step_minutes, before.day) = (wet.series, wet.step_minutes, ends_at::date - 1)
    where ends_at::time = time '00:00';

-- One row for each of a table's gauge_id and kind, and each of its nearest others of that kind within 75 km.
-- They are found through cubes of that side. Rank 1 is the nearest.
create or replace temp macro nearest_others(members, most) as table
    with placed as (
        select
            gauge_id, kind,
            6371 / 75 * cos(radians(latitude)) * cos(radians(longitude)) as x,
            6371 / 75 * cos(radians(latitude)) * sin(radians(longitude)) as y,
            6371 / 75 * sin(radians(latitude)) as z
        from query_table(members)
        join query_table('gauges') using (gauge_id)
        where latitude is not null
    ),

    searching as (
        select placed.*, floor(x) + i as cube_x, floor(y) + j as cube_y, floor(z) + k as cube_z
        from placed, range(-1, 2) as across(i), range(-1, 2) as along(j), range(-1, 2) as up(k)
    ),

    pairs as (
        select own.gauge_id, own.kind, other.gauge_id as neighbour_id,
            (own.x - other.x) ** 2 + (own.y - other.y) ** 2 + (own.z - other.z) ** 2 as apart
        from searching as own
        join placed as other
            on cube_x = floor(other.x) and cube_y = floor(other.y) and cube_z = floor(other.z) and own.kind = other.kind
        where apart <= 1 and own.gauge_id != other.gauge_id
    )

    select gauge_id, kind, neighbour_id, row_number() over (partition by gauge_id, kind order by apart, neighbour_id) as rank
    from pairs
    qualify rank <= most;

create or replace temp macro counted(number, noun) as format('{:,} {}{}', number::bigint, noun, if(number = 1, '', 's'));
