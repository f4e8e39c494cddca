"""The checks of the data: what cannot be rain is set aside, and what may not be is doubted."""

from rarerain._loading.staging import gauge_ranges
from rarerain._settings import ARID_SHARE, SeriesSettings
from rarerain._sql import Connection, run, scalar, script, scripts_in


def screen_readings(connection: Connection, load_ids: list[int], withdrawing: bool, everything: bool) -> bool:
    """Screen the gauges that some loads speak of, then set all against their neighbours. Return whether any were."""
    run(connection, "screening/begin", load_ids=load_ids, withdrawing=withdrawing, everything=everything)
    if not scalar(connection, script("screening/has_new_evidence")):
        return False
    for gauges in gauge_ranges(connection, script("screening/sizes")):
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
