-- One row, in seconds since 1970: the oldest change that no refit has seen, and the latest load or refit.
select
    (select epoch(min(touched_at)) from snapshot.internal.touches),
    epoch(greatest((select max(greatest(loaded_at, withdrawn_at)) from loads), (select max(refitted_at) from refits)));
