-- The changes made by the last ten refits that changed anything.
select * replace (array_to_string(load_ids, ' ') as load_ids)
from design_rainfall_changes
where refit_id in (select refit_id from refits where estimates_changed > 0 order by refit_id desc limit 10)
