-- One row: how many values an acceptance brought back, and how many doubts it cleared. Its load records the same.
update loads
set rows_added = brought_back, rows_revised = cleared
from (
    select count(*) filter (is_set_aside) as brought_back, count(*) filter (not is_set_aside) as cleared
    from (from questions_before except from questions)
)
where load_id = $load_id;

select rows_added, rows_revised from loads where load_id = $load_id;
