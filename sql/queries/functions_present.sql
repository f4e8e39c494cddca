-- One row for each of our private functions and macros that this connection has already.
select function_name
from duckdb_functions()
where starts_with(function_name, '_rarerain_') and database_name in (current_database(), 'system', 'temp');
