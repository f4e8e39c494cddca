-- Missing codes, such as 999.9. This serves readings and maxima alike.

-- The digits of 999.9 mm, or of 9.99 inches, if they are all one digit.
create or replace temp macro one_digit(number) as
    nullif(regexp_extract(rtrim(replace(format('{:g}', number), '.', ''), '0'), '^(9{2,}|8{3,}|7{3,}|6{3,}|5{3,}|4{3,}|3{3,}|2{3,}|1{3,})$'), '');

create or replace temp macro code_digits(depth_mm) as coalesce(one_digit(depth_mm), one_digit(depth_mm / 25.4), '');

-- One row for each depth that a record repeats too often to be rain. `is_code` is false if it may yet be.
-- `tally` has a row for each gauge_id, minutes and depth_mm above 0, with its count n, and is_one_spell if those
-- all run together, as a storm's total does when it is spread evenly. `enough` values show what a record is like,
-- and its tail is the share `tail` of them.
create or replace temp macro repeated_depths(tally, enough, tail) as table
    with ranked as materialized (
        select
            *, lag(depth_mm) over upward as next_mm, sum(n) over upward - n as below,
            sum(n) over downward - n as above, row_number() over upward - 1 as depths_below,
            row_number() over downward - 1 as depths_above
        from query_table(tally)
        window upward as (partition by gauge_id, minutes order by depth_mm rows unbounded preceding),
            downward as (partition by gauge_id, minutes order by depth_mm desc rows unbounded preceding)
    ),

    high as materialized (
        select *, code_digits(depth_mm) as digits
        from ranked
        where (above <= tail * below and n >= 3) or depths_above <= 3
    ),

    -- Far above all the rest. Two true maxima can tie at twice the third, so a pair must be farther off than that.
    gaps as (
        select gauge_id, minutes, min(depth_mm) as lowest_mm
        from high
        where depths_above <= 3 and depth_mm >= 5 and case
            when len(digits) >= 3 and depths_below >= 3 and depth_mm >= if(n > 1, 1.5, 3) * next_mm then n > 1 or digits like '9%'
            else n > 1 and not is_one_spell and below >= enough and depths_below >= 5
                and depth_mm >= if(n > 2 and below >= 2 * enough, 1.5, 3) * next_mm
        end
        group by all
    ),

    far_above as (
        select gauge_id, minutes, depth_mm, n
        from high
        join gaps using (gauge_id, minutes)
        where depth_mm >= lowest_mm and (n > 1 or len(digits) >= 3)
    ),

    -- Within reach of real storms, a code shows as a spike in the counts. Observers favour round numbers, though less so.
    -- A depth of a few tips of a bucket is far commoner than the next above, so it is set against the next below too.
    spikes as (
        select
            own.gauge_id, own.minutes, own.depth_mm, own.n, own.digits, own.above, own.below, own.next_mm,
            coalesce(sum(other.n), 0) as rivals,
            coalesce(max(other.n) filter (other.depth_mm <= own.depth_mm / 0.75 and not other.may_be_code), 1) as commonest
        from (
            from high anti join far_above using (gauge_id, minutes, depth_mm)
            where n >= if(digits = '', 8, 3) and below >= enough and above <= tail * below and not (is_one_spell and digits = '')
        ) as own
        left join (
            select gauge_id, minutes, depth_mm, ranked.n, coalesce(digits != '', false) as may_be_code
            from ranked
            anti join far_above using (gauge_id, minutes, depth_mm)
            left join high using (gauge_id, minutes, depth_mm)
        ) as other
            on other.gauge_id = own.gauge_id and other.minutes = own.minutes
            and other.depth_mm >= least(0.75 * own.depth_mm, if(own.depth_mm < 5, own.next_mm, null)) and other.depth_mm != own.depth_mm
        group by all
    )

    select *, true as is_code from far_above
    union all
    select
        gauge_id, minutes, depth_mm, n,
        (n >= 8 and n >= 4 * rivals and below >= 2 * n)
            or (digits similar to '[789]+' and n >= 3 * commonest and n >= if(digits like '999%', 3, 5)) as is_code
    from spikes
    where is_code or (n >= 8 and n >= 6 * commonest and n >= above / 4);
