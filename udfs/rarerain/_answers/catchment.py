"""A catchment's design rainfall, with what a reader should be told about it."""

from dataclasses import dataclass
from typing import Any

from rarerain._advice import UNDECLARED_STEP
from rarerain._answers.place import Row
from rarerain._errors import unknown_catchment
from rarerain._registry import FALLBACK
from rarerain._sql import Connection, call_table, rows
from rarerain._status import MEANINGS
from rarerain._wording import duration_text, durations_text


@dataclass(frozen=True)
class CatchmentTable:
    catchment: Row
    rows: list[Row]
    prefaces: tuple[str, ...] = ()

    HEADINGS = ("Duration", "Return period", "Mean point depth", "Factor", "Catchment depth")

    @property
    def lines(self) -> list[list[str]]:
        return [
            [
                duration_text(row["duration_hours"]),
                f"{row['return_period']:,g} years",
                f"{row['point_depth_mm']:.1f}",
                f"{row['reduction_factor']:.3f}"
                + (f" +/- {row['reduction_error']:.3f}" if row["reduction_error"] else ""),
                f"{row['depth_mm']:.1f}{'*' if row['extrapolated'] else ' '}",
            ]
            for row in self.rows
            if row["depth_mm"]
        ]

    @property
    def warnings(self) -> list[str]:
        statuses = dict.fromkeys(row["status"] for row in self.rows if row["status"] not in ("ok", "extrapolated"))
        warnings = [*self.prefaces, *(f"{status}: {MEANINGS[status]}" for status in statuses)]
        if lacking := [row["duration_hours"] for row in self.rows if row["undeclared_share"]]:
            warnings.append(
                f"{durations_text(lacking)}: no step (step_hours) is declared for maxima here. {UNDECLARED_STEP} "
                "`rarerain check` gives the command that declares it."
            )
        return warnings if self.rows else ["The store holds no annual maxima."]

    @property
    def note(self) -> str:
        reduction = self.rows[0]["reduction"]
        source = (
            "the Flood Estimation Handbook's formula, which was fitted in the UK"
            if reduction == "handbook"
            else f"the gauges, by {reduction}"
        )
        return (
            f"Each depth is the mean point depth times a reduction factor from {source}. * marks extrapolated values."
        )


def find_catchment(connection: Connection, catchment_id: str) -> Row:
    found = rows(
        connection.execute("select * exclude (geometry) from catchments where catchment_id = ?", [catchment_id])
    )
    if not found:
        raise unknown_catchment(catchment_id)
    return found[0]


def catchment_table(connection: Connection, catchment_id: str, **choices: Any) -> CatchmentTable:
    """If no method is named and the default has no estimate at all, `smooth` stands in."""
    catchment = find_catchment(connection, catchment_id)
    found = rows(call_table(connection, "catchment_rainfall", catchment_id, **choices))
    if found and choices.get("method") is None and not any(row["point_depth_mm"] for row in found):
        others = rows(call_table(connection, "catchment_rainfall", catchment_id, **choices | {"method": FALLBACK}))
        if any(row["depth_mm"] for row in others):
            why = f"{found[0]['method']} has no estimate here ({found[0]['status']})"
            return CatchmentTable(catchment, others, (f"{why}, so these depths are by {FALLBACK}.",))
    return CatchmentTable(catchment, found)
