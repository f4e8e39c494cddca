-- One row for each reason to fit again: at how many pairs of a site and a method it holds.
select reason, count(*)
from stale
group by all
order by all;
