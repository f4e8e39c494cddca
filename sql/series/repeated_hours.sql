-- One row for each night of spring or autumn on which a file gives an hour twice over, and no other time.
-- That is the clocks going back.
create or replace temp table long_nights as
with twice as (
    select file, gauge_id, "at", max(line) as line, max(depth_mm) as depth_mm
    from repeated_readings
    semi join (from staged_files where zone = '' and not times_are_utc) using (file)
    where gauge_id between $first_gauge and $last_gauge and step_minutes <= 60
    group by all
    having count(*) = 2
),

nights as (
    select file, gauge_id, min(line) as line, min("at") as first_time, max(depth_mm) > 0 as is_wet
    from twice
    group by file, gauge_id, ("at" + interval 12 hours)::date
    having max("at") - min("at") <= interval 1 hour
        and hour(first_time + interval 1 hour) <= 4 and month(first_time) in (2, 3, 4, 9, 10, 11)
),

-- The hour and the date suggest a zone.
zoned as (
    select *, coalesce(list_filter(
        ['Europe/London', 'Europe/Paris', 'Europe/Helsinki', 'America/New_York', 'America/Sao_Paulo', 'America/Santiago',
            'America/Mexico_City', 'Australia/Sydney', 'Pacific/Auckland'],
        lambda zone: timezone(zone, first_time) - timezone(zone, first_time - interval 1 hour) = interval 2 hours
    )[1], 'ZONE') as zone
    from nights
)

from zoned;

insert into staged_remarks
select file, format(
    'It gives {} twice, as if the clocks went back. If it is in local time, withdraw this load and give --timezone, as in {}.',
    min(first_time), arg_min(zone, first_time)
)
from long_nights
where zone != 'ZONE'
group by file;

-- One row for each that was wet, where merging the two as a repeat would lose rain.
select
    file, line, format('gauge {} has two readings at {}, as if the clocks went back', gauge_id, first_time) as cause,
    format('Name the zone of its local time, as in --timezone {}. If the row is only repeated, give --timezone UTC.', zone) as way_out,
    format('[{{"timezone": "{}"}}]', zone) as fixes,
    count(*) over () as total
from long_nights
where is_wet
order by file, line
limit $shown;
