-- The value as a double, or an error that states the rule it broke. NULL passes.
create or replace macro _rarerain_checked(value, allowed, rule) as
    case
        when not allowed or not isfinite(value::double) then error(rule || ', not ' || value::varchar || '.')
        else value::double
    end;
