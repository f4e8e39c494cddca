insert into loads by name
select
    $load_id as load_id, $file_name as file_name, $kind as kind, $checksum as checksum, $options as options,
    timezone('UTC', now()) as loaded_at, $year_definition as year_definition, $mixes_years as mixes_years,
    $rows_added as rows_added, $rows_revised as rows_revised,
    $rows_unchanged as rows_unchanged, $rows_missing as rows_missing;
