-- Turn running totals into the rain of each step, in the files that the user says hold them.
create temp view chosen as
select
    readings.rowid as row_id, file, gauge_id, readings.line, "at", depth_mm, marks_start,
    coalesce(span_minutes, usual_minutes) as step_minutes
from staged_readings as readings
join staged_steps using (file, gauge_id)
anti join (from staged_habits where is_plain_rain) using (file, gauge_id)
anti join tip_series using (file, gauge_id)
where cumulative and depth_mm >= 0 and rejected is not true;

-- A total that drops to zero and comes straight back was not reset. Taken as a reset, it would make a storm of its own.
create temp table dropouts as
with around as (
    select
        *, last(if(depth_mm > 0, {'at': "at", 'mm': depth_mm}, null) ignore nulls) over (in_time rows unbounded preceding) as earlier,
        first(if(depth_mm > 0, {'at': "at", 'mm': depth_mm}, null) ignore nulls) over (in_time rows between current row and unbounded following) as later
    from chosen
    window in_time as (partition by file, gauge_id order by "at")
)

select row_id, file, line
from (select *, datediff('minute', earlier."at", later."at") / step_minutes as steps from around where depth_mm = 0)
where (later.mm = earlier.mm and earlier.mm >= 5 and steps <= if(step_minutes < 1440, 48, 4))
    or (later.mm between earlier.mm and 1.25 * earlier.mm and earlier.mm >= 20 and step_minutes < 1440 and steps <= 4);

update staged_readings set depth_mm = null where rowid in (select row_id from dropouts);

insert into staged_remarks
select file, format('Its total drops to zero and comes straight back at {}, as on line {}. That was taken as missing.', counted(count(*), 'reading'), min(line))
from dropouts
group by file;

-- A repeated row gets the same result as its twin.
create temp table totals as
with paired as (
    select
        *, lag(depth_mm) over in_time as before_mm,
        round(datediff('minute', lag("at") over in_time, "at") / step_minutes)::integer as steps
    from (select * exclude (row_id, line), list(row_id) as row_ids from chosen group by all)
    window in_time as (partition by file, gauge_id order by "at", depth_mm)
)

-- A phase is the place of a time in its year, month, week and day. A small fall is the noise of a weighing gauge.
select
    *, [strftime("at", '%m-%d %H:%M'), strftime("at", '%d %H:%M'), strftime("at", '%u %H:%M'), strftime("at", '%H:%M')] as phases,
    before_mm - depth_mm > least(greatest(1, 0.02 * before_mm), before_mm / 2) as falls
from paired;

-- If every fall has the same phase, the total is reset then, even where the first rain after it hides the fall.
create temp table resets as
select file, gauge_id, arg_min(phase, period) as phase, min(period) as period
from (
    select file, gauge_id, period, min(phases[period]) as phase
    from totals, range(1, 5) as periods(period)
    where falls and steps = 1 and (period < 4 or step_minutes < 1440)
    group by file, gauge_id, period
    having count(*) >= 2 and count(distinct phases[period]) = 1
)
group by all;

create temp table differences as
with judged as (
    select *, coalesce(phases[period] = phase, false) as is_reset from totals left join resets using (file, gauge_id)
)

select
    unnest(row_ids) as row_id, file, gauge_id,
    case
        when steps = 0 then depth_mm  -- Two different totals at one time are then refused as a conflict.
        when is_reset or (depth_mm = 0 and steps is distinct from 1) then depth_mm
        when steps = 1 and falls then if(depth_mm <= before_mm / 2, depth_mm, null)
        when steps = 1 or depth_mm = before_mm then round(greatest(depth_mm - before_mm, 0), 6)
        when step_minutes = 1440 and not marks_start and steps <= 366 and depth_mm > before_mm then round(depth_mm - before_mm, 6)
    end as rain_mm,
    if(step_minutes = 1440 and steps > 1 and rain_mm > 0 and not is_reset, 1440 * steps, step_minutes) as span_minutes
from judged;

update staged_readings
set depth_mm = rain_mm, span_minutes = differences.span_minutes
from differences
where staged_readings.rowid = row_id;

-- A total that is marked as bad says nothing of its own step's rain.
update staged_readings
set depth_mm = null
where rejected and (file, gauge_id) in (select (file, gauge_id) from totals);

insert into staged_remarks
select file, format(
    'The running totals of {} were turned into the rain of each step.{}', counted(count(distinct gauge_id), 'gauge'),
    if(
        count(*) > count(rain_mm),
        format(' It is not known for {} at the start, or after a gap or a fall.', counted(count(*) - count(rain_mm), 'reading')),
        ''
    )
)
from differences
group by file
union all
select file, format('--cumulative was not applied to {}, such as {}, whose depths are plainly no running totals.', counted(count(*), 'gauge'), min(gauge_id))
from staged_habits
anti join tip_series using (file, gauge_id)
semi join (from staged_files where cumulative) using (file)
where is_plain_rain
group by file;
