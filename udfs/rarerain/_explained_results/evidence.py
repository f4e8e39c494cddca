"""The evidence behind an estimate: the gauges and their weights, one gauge's record, and what refits changed."""

from typing import Any

from rarerain._advice import plain_flag, years_text
from rarerain._errors import ArgumentError
from rarerain._explained_results.cautions import Row
from rarerain._sql import Connection, rows, run

_MOST_REFITS = 8
_PLAIN_STATES = {"doubted": "Used, but in doubt", "set aside": "Left out", "left out": "Left out"}


def gauge_weights(
    connection: Connection, place: tuple[float, float], hours: float, method: str, as_of: int | None = None
) -> list[Row]:
    """The gauges with a say at the duration held that is nearest to `hours`, those with most first.

    `index_weight` is a gauge's share of the 2-year depth, and `growth_weight` its share of the rise to rarer storms.
    """
    asked = {"latitude": place[0], "longitude": place[1], "duration_hours": hours, "method": method, "as_of": as_of}
    return rows(run(connection, "queries/gauge_weights", **asked))


def in_words(finding: Row) -> dict[str, str]:
    """A row of the store's findings, for a reader."""
    return {
        "years": years_text(finding),
        "state": _PLAIN_STATES[finding["state"]],
        "why": f"{plain_flag(finding['flag']).capitalize()}. {finding['detail']}",
    }


def gauge_record(connection: Connection, gauge_id: str, hours: float) -> dict[str, Any]:
    """A gauge with its maxima of the duration that it has nearest to `hours`, its findings and any decisions."""
    found = rows(connection.execute("from gauges where gauge_id = ?", [gauge_id]))
    if not found:
        raise ArgumentError(f"There is no gauge {gauge_id!r}.")
    findings = "from snapshot.internal.findings where gauge_id = ? order by state, flag"
    return found[0] | {
        "maxima": rows(run(connection, "queries/gauge_maxima", gauge_id=gauge_id, duration_hours=hours)),
        "findings": [in_words(finding) for finding in rows(connection.execute(findings, [gauge_id]))],
        "decisions": [row for row in rows(run(connection, "queries/decisions")) if row["gauge"] == gauge_id],
    }


def refit_changes(
    connection: Connection, place: tuple[float, float], hours: float, return_period: float, method: str
) -> list[Row]:
    """What each refit published at the nearest site that is kept fitted, newest first, with the loads behind it."""
    asked = {"latitude": place[0], "longitude": place[1], "duration_hours": hours, "return_period": return_period}
    return rows(run(connection, "queries/published", **asked, method=method, most=_MOST_REFITS))
