-- Mark the row of each of these loads as withdrawn. Its statements stay, as history.
update loads
set withdrawn_at = timezone('UTC', now()), withdrawn_because = $reason
where list_contains($load_ids, load_id);
