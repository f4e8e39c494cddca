-- One row: the month in which the store's year starts, and what to add to that calendar year to get its name.
select min(month) as first_month, _rarerain_year_of(date '2000-12-31') - 2000 as name_offset
from range(1, 13) as months(month)
where _rarerain_year_of(make_date(2000, month, 1)) = _rarerain_year_of(date '2000-12-31');
