-- One row for each column of the database that is being written, so that each can be given its meaning.
select schema_name, table_name, column_name
from duckdb_columns()
where database_name = 'feed' and not internal;
