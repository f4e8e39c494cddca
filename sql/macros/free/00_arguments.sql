-- Functions take their options as one JSON object, with the token of this connection's snapshot, if it has one.
create or replace macro _rarerain_arguments(named) as
    to_json(struct_insert(named, session := _rarerain_session()))::varchar;
