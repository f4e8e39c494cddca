-- One row for each annual maximum of one gauge, used or not, at the duration that it has nearest to one.
with own as (
    from snapshot.internal.maxima
    where gauge_id = $gauge_id
    qualify duration_minutes = arg_min(duration_minutes, abs(ln(duration_minutes / 60 / $duration_hours))) over ()
)

select
    duration_minutes / 60 as duration_hours, water_year, depth_mm, occurred_on,
    case
        when set_aside is not null then 'set aside'
        when excluded then 'excluded'
        when exists (
            from snapshot.internal.flags
            where flags.gauge_id = own.gauge_id and flags.duration_minutes = own.duration_minutes
                and coalesce(flags.water_year = own.water_year, true)
        ) then 'doubted'
        else 'used'
    end as state
from own
order by water_year;
