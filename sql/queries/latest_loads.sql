select
    load_id, file_name, kind, strftime(loaded_at, '%Y-%m-%d %H:%M'), rows_added, rows_revised,
    if(withdrawn_at is null, '', 'withdrawn')
from loads
order by load_id desc
limit 5;
