-- A function's comment is its help: the signature, then what it gives, then an example.
create or replace macro rarerain_functions() as table
    select distinct
        function_name as name,
        case
            when function_type = 'table_macro' then 'table'
            when contains(comment, chr(10) || 'Aggregate: ') then 'aggregate'
            else 'scalar'
        end as kind,
        split_part(comment, chr(10), 1) as signature,
        split_part(comment, chr(10), 2) as help,
        split_part(comment, chr(10) || 'Example: ', 2) as example
    from duckdb_functions()
    where starts_with(comment, function_name || '(') and contains(comment, chr(10) || 'Example: ')
    order by name;

comment on macro table rarerain_functions is 'rarerain_functions()
Every function on this connection, with its help and an example.
Example: select name, example from rarerain_functions()';


create or replace macro rarerain_statuses() as table
    select unnest(_rarerain_statuses('{}'), recursive := true);

comment on macro table rarerain_statuses is 'rarerain_statuses()
Every status that a result can carry, with its meaning and the way out.
Example: from rarerain_statuses()';
