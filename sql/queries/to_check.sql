-- One row for each gauge and kind of fault that deserves a look. `bad_load` is a load that is at fault as a whole.
with slipped_readings as (
    select months.load_id, avg((stretches.gauge_id is not null)::integer) as share
    from snapshot.internal.gauge_months as months
    left join (from doubted_readings where flag = 'unit slip') as stretches
        on stretches.gauge_id = months.gauge_id and month between first_day and last_day
    group by all
),

slipped_maxima as (
    select load_id, avg((flag is not null)::integer) as share
    from snapshot.internal.maxima
    left join (from snapshot.internal.flags where flag = 'unit slip') using (gauge_id, duration_minutes, water_year)
    where not derived
    group by all
),

bad_loads as (
    select gauge_id, flag, max(load_id) as bad_load
    from snapshot.internal.flags
    join snapshot.internal.maxima using (gauge_id, duration_minutes, water_year)
    where flag = 'unit slip'
        and load_id in (select load_id from (from slipped_readings union all from slipped_maxima) where share > 0.5)
    group by all
    union all
    select gauge_id, 'gauge moved', load_id from snapshot.internal.gauge_moves
),

found as (
    from snapshot.internal.findings
    union all by name
    select gauge_id, flag, 'used' as state, arg_min(detail, abs(ln(duration_hours / 24))) as detail
    from quality_flags
    where flag = 'not homogeneous'
    group by all
)

select found.*, latitude, longitude, bad_load
from found
left join gauges using (gauge_id)
left join bad_loads using (gauge_id, flag)
where coalesce(gauge_id = $gauge_id::varchar, true);
