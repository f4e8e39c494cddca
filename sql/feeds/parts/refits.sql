-- One row for each refit that the feed of changes covers.
select refit_id from (from refits where estimates_changed > 0 order by refit_id desc limit 10) order by refit_id;
