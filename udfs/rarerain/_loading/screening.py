"""The checks of the data: what cannot be rain is set aside, and what may not be is doubted."""

from rarerain._loading.staging import gauge_ranges
from rarerain._settings import ARID_SHARE, SeriesSettings
from rarerain._sql import Connection, run, scalar, scripts_in

_SIZES = "select gauge_id, count(*) as readings from readings semi join to_screen using (gauge_id) group by all"
_PLACES = "select gauge_id, latitude, longitude from"
_HAS_NEW_EVIDENCE = (
    "select exists (from internal.reading_spans) and (exists (from to_screen) "
    f"or exists ({_PLACES} gauges except {_PLACES} gauges_before) "
    f"or exists ({_PLACES} gauges_before except {_PLACES} gauges))"
)


def screen_readings(connection: Connection, load_ids: list[int], withdrawing: bool, everything: bool) -> bool:
    """Screen the gauges that some loads speak of, then set all against their neighbours. Return whether any were."""
    run(connection, "screening/begin", load_ids=load_ids, withdrawing=withdrawing, everything=everything)
    if not scalar(connection, _HAS_NEW_EVIDENCE):
        return False
    for gauges in gauge_ranges(connection, _SIZES):
        for name in scripts_in("screening/own"):
            run(connection, name, **gauges)
    for table in ("record", "wet", "tally", "months"):
        connection.execute(f"drop table if exists {table}")
    run(connection, "screening/false_zeros")
    return True


def flag_maxima(connection: Connection, series: SeriesSettings) -> None:
    """Write the doubts about all maxima afresh."""
    has_readings = scalar(connection, "select count(*) from internal.reading_spans")
    for name in scripts_in("quality"):
        if has_readings or not name.endswith("readings"):
            run(connection, name, arid_share=ARID_SHARE, completeness=series.completeness, min_share=series.min_share)
