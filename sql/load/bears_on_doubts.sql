-- One row: whether this snapshot ($1) and its loads ($2) could change the doubts about any maxima.
select
    exists (from internal.touches where snapshot = $1 and gauge_id is not null)
    or exists (from loads where list_contains($2::integer[], load_id) and kind in ('acceptance', 'maxima'));
