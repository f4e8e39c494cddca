-- One row for each table that a user of the prompt can name, their own included.
select name, len(column_names) as columns
from (show all tables)
where database in ('memory', 'temp')
order by name;
