-- One row for the latest load whose maxima or exclusion of a year are in use under another definition of the year than the store's, if any.
select load_id, kind, file_name, year_definition
from loads
where year_definition != $definition and not mixes_years
    and load_id in (select load_id from internal.maxima where not derived union select load_id from exclusions)
order by load_id desc
limit 1;
