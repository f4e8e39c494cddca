-- One row for the latest load whose maxima are in use under another definition of the year than the store's, if any.
select load_id, file_name, year_definition
from loads
where year_definition != $definition and not mixes_years
    and load_id in (select load_id from internal.maxima where not derived)
order by load_id desc
limit 1;
