-- The store's definition of the year. The macros start_month() and name_offset() are set before this runs,
-- as are first_month() and last_month(), which bound the season.

create or replace temp macro months_since_year_0(ends_at) as month_number(day_of(ends_at)) - start_month();

create or replace temp macro year_of_month(number) as (number - start_month()) // 12 + name_offset();

create or replace temp macro year_of(ends_at) as year_of_month(month_number(day_of(ends_at)));

create or replace temp macro year_start(water_year) as make_timestamp(water_year - name_offset(), start_month(), 1, 0, 0, 0);

-- The length of a run of months, counted from 0 at the start of the year.
create or replace temp macro minutes_in(water_year, first_month, last_month) as
    datediff(
        'minute',
        year_start(water_year) + to_months(first_month::integer),
        year_start(water_year) + to_months(last_month::integer + 1)
    );
