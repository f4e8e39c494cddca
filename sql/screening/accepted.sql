-- Whether an analyst has vouched for a value since it was loaded.
create or replace temp macro is_accepted(of_gauge, of_flag, of_minutes, of_year, from_day, to_day, of_load) as
    exists (
        from internal.acceptances as given
        where given.gauge_id = of_gauge and given.load_id > of_load and coalesce(given.flag = of_flag, true)
            and (given.duration_minutes is null or given.duration_minutes = of_minutes)
            and (given.first_day is null or given.water_year = of_year or (from_day >= given.first_day and to_day <= given.last_day))
    );
