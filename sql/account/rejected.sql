-- One row for each arrival that someone rejected: the checksums of its files, and why it needs no second look.
select checksums, format('was rejected by {} on {}, as {}', decided_by, decided_at::date, file_name) as why
from arrival_decisions
where decision = 'rejected';
