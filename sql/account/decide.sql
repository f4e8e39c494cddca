insert into arrival_decisions by name
select
    $hold_id as hold_id, $name as file_name, make_timestamp((1e6 * $held_at)::bigint) as held_at, $decision as decision,
    timezone('UTC', now()) as decided_at, $decided_by as decided_by, $why as reason, $load_ids::integer[] as load_ids,
    $account as account, $checksums::varchar[] as checksums;
