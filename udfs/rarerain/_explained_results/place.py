"""The design table at a place, with what a reader must know about it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

from rarerain._errors import RarerainError
from rarerain._explained_results.cautions import Cautions
from rarerain._explained_results.cautions import Row as Row
from rarerain._explained_results.climate import allowance_lines, allowance_notes
from rarerain._explained_results.notices import Notice, plain_status
from rarerain._registry import FALLBACK, title_of
from rarerain._settings import LIMITS_TIMES_REACH, LONGEST_LIMITS_YEARS
from rarerain._sql import Connection, call_table, rows, scalar
from rarerain._status import MEANINGS, Status
from rarerain._terms import STORED, Terms
from rarerain._wording import EXTRAPOLATED_NOTE, duration_text, durations_text

_DRIFT_WORDS = {"elevation_m": "elevation", "mean_annual_mm": "mean annual rainfall"}
# With fewer independent years than this, the tail of `smooth` owes more to what is usual than to the gauges.
_OWN_TAIL_YEARS = 200


@dataclass(frozen=True)
class PlaceTable:
    """Design depths at one place, by duration and return period, with their notes and warnings."""

    rows: list[Row]
    """Those of `ddf_table`."""
    level: float
    cautions: Cautions
    lacking_limits: list[float]
    """The durations for which limits were asked for and could not be had."""
    withholds_limits: bool = False
    prefaces: tuple[str, ...] = ()
    """Warnings of how the table was put together, which come before any other."""

    @property
    def terms(self) -> Terms:
        return self.cautions.terms

    @property
    def allowance(self) -> list[dict[str, str]]:
        return allowance_lines(self.rows)

    def title(self, where: str, is_anchored: bool, with_limits: bool) -> str:
        how = self.method + ", anchored" * is_anchored + ", with warming" * bool(self.allowance)
        limits = f", with {100 * self.level:g}% limits" * with_limits
        return f"Design rainfall in {self.terms.unit_in_words} at {where}, by {how}{limits}"

    @property
    def unadjusted(self) -> "PlaceTable":
        """The depths without warming, and without their limits."""
        return replace(self, rows=[row | {"depth_mm": row["unadjusted_mm"], "lower_mm": None} for row in self.rows])

    @property
    def frequent_notes(self) -> list[str]:
        return frequent_notes(self.rows)

    @property
    def methods(self) -> list[str]:
        """Another may stand in at some durations."""
        answered = [row for row in self.rows if row["depth_mm"] is not None] or self.rows
        return list(dict.fromkeys(row["method"] for row in answered[::-1]))

    @property
    def method(self) -> str:
        return " and ".join(self.methods)

    @property
    def has_estimate(self) -> bool:
        return any(row["depth_mm"] is not None for row in self.rows)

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
            for hours, (*_, row) in self.by_duration.items()
            if row["reach_years"]
        ]

    @property
    def borrowed_tail(self) -> list[Notice]:
        """A caution for the durations at which `smooth` has too few years for a tail of its own."""
        ours = [row for row in self.rows if row["method"] == FALLBACK and row["depth_mm"] and row["extrapolated"]]
        few = [row["duration_hours"] for row in ours if row["reach_years"] < _OWN_TAIL_YEARS]
        risk = "If hurricanes or other rare kinds of storm come here, the rare depths may be too low."
        text = f"with so few years, the tail is mostly that of a usual climate. {risk}"
        plain = f"The records are so few that the rare depths lean on what is usual in other places. {risk}"
        return [Notice.at(few, text, plain)] if few else []

    @property
    def notes(self) -> list[str]:
        """What helps to read the table, but calls for no action."""
        notes: list[str] = []
        if any(row["extrapolated"] for row in self.rows):
            notes.append(EXTRAPOLATED_NOTE)
        if between := [duration_text(hours) for hours, (row, *_) in self.by_duration.items() if row["interpolated"]]:
            notes.append(f"{', '.join(between)}: interpolated between the durations on either side.")
        largest = max(self.rows, key=lambda row: abs(row["adjustment_percent"] or 0))
        if abs(largest["adjustment_percent"] or 0) >= 0.05:
            notes.append(
                f"Depths were adjusted so that durations agree, by at most {largest['adjustment_percent']:+.1f}% "
                f"({duration_text(largest['duration_hours'])}, {self.terms.rarity_text(largest['return_period'])})."
            )
        if self.withholds_limits:
            notes.append("No limits are given so far beyond the data that they could not be trusted.")
        notes += [*self.borrowed_tail, *allowance_notes(self.rows), *self.frequent_notes, *self.cautions.notes]
        used = {row["index_drift"] for row in self.rows}
        if used - {None, *_DRIFT_WORDS}:
            text = "The index of the duration nearest a day guides those of the others."
            notes.append(Notice(text, "The gauges' one-day records help to place the depths of other durations."))
        drifts = " and ".join(words for name, words in _DRIFT_WORDS.items() if name in used)
        own = (
            f"with the {drifts} of this place, or of a gauge within 3 km, as drift"
            if drifts
            else "without any elevation or annual rainfall of the place's own"
        )
        allowing = f"allowing for its {drifts}" if drifts else "with no allowance for its elevation"
        plain = f"The 2-year depth is interpolated from the gauges round the place, {allowing}."
        return notes + [Notice(f"The index rainfall is kriged from the gauges, {own}.", plain)] * self.has_estimate

    @property
    def warnings(self) -> list[str]:
        """What could make a depth wrong, or why there is none."""
        durations: dict[tuple[str, str], list[float]] = {}
        for row in self.rows:
            if row["status"] not in (Status.OK.label, Status.EXTRAPOLATED.label):
                durations.setdefault((row["status"], row["remedy"] or ""), []).append(row["duration_hours"])
        statuses = [
            Notice.at(hours, f"{status}. {MEANINGS[status]} {remedy}".strip(), plain_status(status))
            for (status, remedy), hours in durations.items()
        ]
        thin = "no limits, as the records are so thin that too few resamples could be fitted."
        plain = "No limits can be given, because the records are too few to show how uncertain the depths are."
        limits = [Notice.at(self.lacking_limits, thin, plain)] if self.lacking_limits else []
        return [*self.prefaces, *statuses, *self.cautions.warnings, *limits]


def table_rows(connection: Connection, latitude: float, longitude: float, **choices: Any) -> list[Row]:
    """`choices` are named arguments of `ddf_table`. None, or an empty list, leaves one at its default."""
    found = rows(call_table(connection, "ddf_table", latitude, longitude, **choices))
    if not found:
        raise RarerainError("The store holds no annual maxima that it can use. `rarerain status` shows what it holds.")
    return found


def rows_with_stand_in(
    connection: Connection, latitude: float, longitude: float, **choices: Any
) -> tuple[list[Row], list[str]]:
    """If no method is named, `smooth` fills any gaps in the default's rows, and a warning says so."""
    found = table_rows(connection, latitude, longitude, **choices)
    answered = {row["duration_hours"] for row in found if row["depth_mm"] is not None}
    gaps = [row for row in found if row["remedy"] and row["duration_hours"] not in answered]
    if not gaps or choices.get("method") is not None:
        return found, []
    others = table_rows(connection, latitude, longitude, **choices | {"method": FALLBACK})
    filled = {row["duration_hours"] for row in others if row["depth_mm"] is not None} - answered
    found = [other if row["duration_hours"] in filled else row for row, other in zip(found, others, strict=True)]
    return found, [_standing_in(gaps[0], filled, is_mixed=bool(answered))] if filled else []


def place_table(
    connection: Connection, latitude: float, longitude: float, terms: Terms = STORED, **choices: Any
) -> PlaceTable:
    """Those rows, with their notes and warnings."""
    found, prefaces = rows_with_stand_in(connection, latitude, longitude, influence=True, **choices)
    fitted = [row for row in found if row["depth_mm"] and row["from_peaks"] is None]
    bare = [row for row in fitted if not row["lower_mm"] and choices.get("limits") is not False]
    return PlaceTable(
        found,
        choices.get("level") or scalar(connection, "select _rarerain_level()"),
        Cautions.read(connection, found, choices.get("as_of"), terms),
        [row["duration_hours"] for row in bare if not _is_beyond_limits(row)],
        any(map(_is_beyond_limits, bare)),
        tuple(prefaces),
    )


def frequent_notes(table: list[Row]) -> list[str]:
    """Where the depths of storms more frequent than the 2-year one are from."""
    origins = {
        True: "are counted in the readings of the nearest gauges, and have no limits.",
        False: "are read from the curve of annual maxima, as no gauge nearby has readings, and have no limits. That is "
        "fair at 1 EY, but can be far out for more frequent storms.",
    }
    return [
        f"{durations_text(hours)}: the frequent storms {origin}"
        for counted, origin in origins.items()
        if (hours := [row["duration_hours"] for row in table if row["from_peaks"] is counted])
    ]


def default_method(connection: Connection) -> str:
    return str(scalar(connection, "select _rarerain_method()"))


def _standing_in(gap: Row, hours: set[float], is_mixed: bool) -> str:
    mixed = f" The two methods were not made to agree across durations: choose {FALLBACK} for one consistent table."
    return Notice.at(
        hours,
        f"{gap['method']} has no estimate here ({gap['status']}), so these depths are by {FALLBACK}.{mixed * is_mixed}",
        stand_in_in_plain_words(gap["method"]) + " The other durations were not made to agree with them." * is_mixed,
    )


def stand_in_in_plain_words(method: str) -> str:
    return f"The records here are not enough for {title_of(method)}, so the depths are by {title_of(FALLBACK)}."


def _is_beyond_limits(row: Row) -> bool:
    return bool(row["return_period"] > min(LONGEST_LIMITS_YEARS, LIMITS_TIMES_REACH * (row["reach_years"] or 1e9)))
