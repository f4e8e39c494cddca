create or replace macro check_records(gauge_id := null, return_period := 100, method := null) as table
    select unnest(_rarerain_check_records(_rarerain_arguments({
        gauge_id: gauge_id, return_period: return_period, method: method
    })), recursive := true);

comment on macro table check_records is 'check_records(gauge_id := NULL, return_period := 100, method := NULL)
One row for each gauge and kind of fault that is doubted or set aside, and for each load whose step is not declared, with the gravest first. command settles it, and effect_percent is what that would do to the depth at the gauge, at the duration where it does most. accept_command keeps the values as they are.
Example: select gauge_id, flag, effect_percent, command from check_records()';
