-- One row for each snapshot that `attach` opened on this connection, and that no view reads any longer.
select database_name
from duckdb_databases() as files
where starts_with(database_name, $prefix)
    and not exists (from duckdb_views() where contains(sql, files.database_name));
