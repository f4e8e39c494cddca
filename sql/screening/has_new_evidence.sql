-- One row: whether the store has readings, and either a gauge's record or the places of its neighbours have changed.
with places_now as (select gauge_id, latitude, longitude from gauges),

places_before as (select gauge_id, latitude, longitude from gauges_before)

select
    exists (from internal.reading_spans)
    and (
        exists (from to_screen)
        or exists (from places_now except from places_before)
        or exists (from places_before except from places_now)
    );
