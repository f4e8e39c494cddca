-- One flag of a kind is enough for a maximum. One that names its days says the most.
delete from internal.flags
where rowid in (
    select rowid
    from internal.flags
    where water_year is not null
    qualify row_number() over (partition by gauge_id, duration_minutes, water_year, flag order by first_day nulls last, detail) > 1
);

-- A whole record stays accepted as it grows, unless its gauge moves again.
delete from internal.flags
where rowid in (
    select row_id
    from (
        select
            flags.rowid as row_id, flags.*, coalesce(first_day, occurred_on) as from_day, coalesce(last_day, occurred_on) as to_day,
            coalesce(checked.load_id, if(flag = 'gauge moved', moves.load_id, 0)) as loaded_by
        from internal.flags
        semi join internal.acceptances using (gauge_id)
        left join checked using (gauge_id, duration_minutes, water_year)
        left join internal.gauge_moves as moves using (gauge_id)
    ) as found
    where is_accepted(found.gauge_id, found.flag, found.duration_minutes, found.water_year, found.from_day, found.to_day, found.loaded_by)
);
