-- One row for each scenario of warming that was loaded, with the years that it covers.
select scenario, min(year) as first_year, max(year) as last_year
from warming_series
where scenario != 'observed'
group by all
order by all;
