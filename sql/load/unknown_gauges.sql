-- One row for each gauge that has staged maxima but is in neither the store nor this command.
with known as (
    select gauge_id from gauges
    union
    select gauge_id from staged_gauges
    union
    select gauge_id from staged_series
),

unknown as (
    select file, gauge_id, min(line) as line
    from staged_maxima
    anti join known using (gauge_id)
    where depth_mm is not null
    group by all
),

lookalikes as (
    select lower(ltrim(gauge_id, '0')) as stem, min(gauge_id) as known_id
    from known
    group by all
)

select
    file,
    line,
    format('gauge {} has no coordinates', gauge_id) as cause,
    coalesce(
        format('Ids are text: if it is gauge {}, write it exactly so. Spreadsheets drop leading zeros.', known_id),
        'Load a gauges file that lists it, in this command or before.'
    ) as way_out,
    count(*) over () as total
from unknown
left join lookalikes on stem = lower(ltrim(gauge_id, '0'))
order by file, line, cause
limit $shown;
