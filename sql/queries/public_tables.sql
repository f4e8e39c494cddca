-- One row for each public table or view of the attached snapshot.
-- The view rainfall is left out, because it must be made afresh if the store has moved.
select table_name
from duckdb_tables()
where database_name = 'snapshot' and schema_name = 'main'
union all
select view_name
from duckdb_views()
where database_name = 'snapshot' and schema_name = 'main' and view_name != 'rainfall';
