"""The design table at a place, with what a reader must know about it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from rarerain._errors import RarerainError
from rarerain._sql import Connection, call_table, rows, run, scalar
from rarerain._status import MEANINGS, Status
from rarerain._wording import duration_text

Row = dict[str, Any]
_DRIFT_WORDS = {"elevation_m": "elevation", "mean_annual_mm": "mean annual rainfall"}


@dataclass(frozen=True)
class PlaceTable:
    rows: list[Row]
    """Those of `ddf_table`."""
    level: float
    doubts: list[str]

    @property
    def has_estimate(self) -> bool:
        return any(row["depth_mm"] for row in self.rows)

    @cached_property
    def by_duration(self) -> dict[float, list[Row]]:
        return {hours: list(group) for hours, group in groupby(self.rows, lambda row: row["duration_hours"])}

    @property
    def support(self) -> list[dict[str, str]]:
        """The data behind each duration."""
        return [
            {
                "duration": duration_text(hours),
                "gauges": f"{row['gauges']:,}",
                "station-years": f"{row['station_years']:,}",
                "radius": f"{row['radius_km']:.0f} km",
                "data reach": f"{row['reach_years']:,.0f} years",
                "sliding factor": f"{row['sliding_factor']:.3f}" if row["sliding_factor"] else "as given",
            }
            for hours, (row, *_) in self.by_duration.items()
            if row["reach_years"]
        ]

    @property
    def notes(self) -> list[str]:
        notes = []
        if any(row["extrapolated"] for row in self.rows):
            notes.append("* extrapolated: outside the return periods that the data support.")
        if between := [duration_text(hours) for hours, (row, *_) in self.by_duration.items() if row["interpolated"]]:
            notes.append(f"{', '.join(between)}: interpolated between the durations on either side.")
        largest = max(self.rows, key=lambda row: abs(row["adjustment_percent"] or 0))
        if abs(largest["adjustment_percent"] or 0) >= 0.05:
            notes.append(
                f"Depths were adjusted so that durations agree, by at most {largest['adjustment_percent']:+.1f}% "
                f"({duration_text(largest['duration_hours'])}, {largest['return_period']:g} years)."
            )
        drifts = " and ".join(sorted({_DRIFT_WORDS[row["index_drift"]] for row in self.rows if row["index_drift"]}))
        own = (
            f"with this place's own {drifts} as drift, held within the gauges' range"
            if drifts
            else "without any elevation or annual rainfall of the place's own"
        )
        return [*notes, f"The index rainfall is kriged from the gauges, {own}."] if self.has_estimate else notes

    @property
    def warnings(self) -> list[str]:
        durations: dict[str, dict[str, None]] = {}
        for row in self.rows:
            if row["status"] not in (Status.OK.label, Status.EXTRAPOLATED.label):
                durations.setdefault(row["status"], {})[duration_text(row["duration_hours"])] = None
        return [
            f"{', '.join(names)}: {status}. {MEANINGS[status]}" for status, names in durations.items()
        ] + self.doubts


def place_table(connection: Connection, latitude: float, longitude: float, **choices: Any) -> PlaceTable:
    """`choices` are named arguments of `ddf_table`. None, or an empty list, leaves one at its default."""
    found = rows(call_table(connection, "ddf_table", latitude, longitude, **choices))
    if not found:
        raise RarerainError("The store holds no annual maxima that it can use. `rarerain status` shows what it holds.")
    flagged = {row["duration_hours"]: row for row in found if row["flagged_points"]}
    doubts = [
        f"{duration_text(hours)}: {doubt}"
        for hours, row in flagged.items()
        for (doubt,) in run(connection, "queries/doubts", **row, as_of=choices.get("as_of")).fetchall()
    ]
    lacking = {duration_text(row["duration_hours"]): None for row in found if row["depth_mm"] and not row["lower_mm"]}
    if lacking and choices.get("limits") is not False:
        doubts.append(
            f"{', '.join(lacking)}: no limits, as the records are so thin that too few resamples could be fitted."
        )
    return PlaceTable(found, choices.get("level") or scalar(connection, "select _rarerain_level()"), doubts)
