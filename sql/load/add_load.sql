insert into loads by name
select
    (select coalesce(max(load_id), 0) + 1 from loads) as load_id,
    $file_name as file_name, $kind as kind, $checksum as checksum, $options as options,
    timezone('UTC', now()) as loaded_at,
    $rows_added as rows_added, $rows_revised as rows_revised,
    $rows_unchanged as rows_unchanged, $rows_missing as rows_missing
returning load_id;
