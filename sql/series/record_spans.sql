insert into internal.reading_spans
select load_id, gauge_id, min(ends_at), max(ends_at), change = 'unchanged'
from incoming
where load_id is not null and change not in ('missing', 'blank')
group by load_id, gauge_id, year(ends_at), change = 'unchanged';
