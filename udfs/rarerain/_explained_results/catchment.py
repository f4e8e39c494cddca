"""A catchment's design rainfall, with what a reader should be told about it."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from rarerain._advice import UNDECLARED_STEP
from rarerain._errors import unknown_catchment
from rarerain._explained_results.cautions import UNDECLARED_IN_PLAIN_WORDS
from rarerain._explained_results.climate import allowance_lines, allowance_notes
from rarerain._explained_results.notices import Notice, plain_status
from rarerain._explained_results.place import Row, frequent_notes, stand_in_in_plain_words
from rarerain._registry import FALLBACK
from rarerain._sql import Connection, call_table, rows, scalar
from rarerain._status import MEANINGS
from rarerain._terms import STORED, Terms
from rarerain._wording import duration_text


class _Formula(NamedTuple):
    name: str
    home: str
    boxes: tuple[tuple[float, float, float, float], ...]
    """South, north, west and east, roughly round its home. Its origin is named in any case, so rough will do."""
    most_km2: float = math.inf

    def is_at_home(self, latitude: float, longitude: float) -> bool:
        return any(south <= latitude <= north and west <= longitude <= east for south, north, west, east in self.boxes)


_FORMULAS = {
    "handbook": _Formula(
        "the Flood Estimation Handbook's formula",
        "the UK",
        ((49.9, 51, -6.5, 1), (51, 54, -5.5, 1.8), (54, 61, -8.2, 0)),
    ),
    "tp29": _Formula(
        "the formula of TP-29",
        "the United States",
        ((31.3, 49, -125, -83), (24.5, 31.3, -100, -80), (31.3, 43, -83, -69.9), (43, 45, -76.3, -66.9)),
        1036,
    ),
    "arr": _Formula("the formula of ARR 2019", "Australia", ((-44, -10.5, 112, 154),), 30_000),
}


@dataclass(frozen=True)
class CatchmentTable:
    """The rows of `catchment_rainfall`, with their notes and warnings."""

    catchment: Row
    rows: list[Row]
    terms: Terms
    level: float
    prefaces: tuple[str, ...] = ()

    @property
    def headings(self) -> list[str]:
        rarity, quantity = self.terms.rarity_heading, self.terms.quantity
        return [
            "Duration",
            rarity[0].upper() + rarity[1:],
            f"Mean point {quantity}",
            "Factor",
            f"Catchment {quantity}",
            *["Limits"] * self.has_limits,
            *["Without warming"] * bool(self.allowance),
        ]

    @property
    def has_limits(self) -> bool:
        return any(row["lower_mm"] for row in self.rows)

    @property
    def allowance(self) -> list[dict[str, str]]:
        return allowance_lines(self.rows)

    @property
    def lines(self) -> list[list[str]]:
        return [
            [
                duration_text(row["duration_hours"]),
                self.terms.rarity_text(row["return_period"]),
                self.terms.cell(row, "point_depth_mm"),
                f"{row['reduction_factor']:.3f}"
                + (f" +/- {row['reduction_error']:.3f}" if row["reduction_error"] else ""),
                f"{self.terms.cell(row)}{'*' if row['extrapolated'] else ' '}",
                *[self.terms.limits_text(row)] * self.has_limits,
                *([self.terms.cell(row, "unadjusted_mm")] if row["climate_factor"] else []),
            ]
            for row in self.rows
            if row["depth_mm"]
        ]

    @property
    def warnings(self) -> list[str]:
        statuses: dict[str, set[float]] = {}
        for row in self.rows:
            if row["status"] not in ("ok", "extrapolated"):
                statuses.setdefault(row["status"], set()).add(row["duration_hours"])
        warnings = [*self.prefaces, *self._foreign_formula()]
        warnings += [Notice(f"{one}: {MEANINGS[one]}", plain_status(one), hours) for one, hours in statuses.items()]
        if lacking := [row["duration_hours"] for row in self.rows if row["undeclared_share"]]:
            text = (
                f"no step (step_hours) is declared for maxima here. {UNDECLARED_STEP} "
                "`rarerain check` gives the command that declares it."
            )
            warnings.append(Notice.at(lacking, text, UNDECLARED_IN_PLAIN_WORDS))
        return warnings if self.rows else ["The store holds no annual maxima."]

    @property
    def frequent_notes(self) -> list[str]:
        return frequent_notes(self.rows)

    @property
    def source(self) -> str:
        reduction, quantity = self.rows[0]["reduction"], self.terms.quantity
        formula = _FORMULAS.get(reduction)
        source = f"{formula.name}, which was fitted in {formula.home}" if formula else f"the gauges, by {reduction}"
        return f"Each {quantity} is the mean point {quantity} times a reduction factor from {source}."

    @property
    def note(self) -> str:
        return " ".join(
            [
                self.source,
                "* marks extrapolated values.",
                *self._limits_note(),
                *allowance_notes(self.rows),
                *self.frequent_notes,
            ]
        )

    def _limits_note(self) -> list[str]:
        of_factor = "They leave out any error of the formula." if self.rows[0]["reduction"] in _FORMULAS else ""
        covered = "the point depths" + " and the factor" * (not of_factor)
        return [
            f"The {100 * self.level:g}% limits cover the doubt about {covered}. {of_factor}".strip()
        ] * self.has_limits

    def _foreign_formula(self) -> list[str]:
        place = self.catchment["latitude"], self.catchment["longitude"]
        formula = _FORMULAS.get(self.rows[0]["reduction"]) if self.rows else None
        if not formula or formula.is_at_home(*place):
            return []
        local = "".join(
            f"{name}, which was fitted in {one.home}, or "
            for name, one in _FORMULAS.items()
            if one.is_at_home(*place) and self.catchment["area_km2"] <= one.most_km2
        )
        why = f"{formula.name} was fitted in {formula.home}, and storms here may be more or less patchy."
        return [
            Notice(
                f"The reduction factor is foreign to this place: {why} Compare it with {local}bell, which needs "
                "readings inside the catchment (--reduction, or catchments.reduction in rarerain.toml).",
                f"The factor that turns rain at a point into rain over the catchment is not local: {why}",
            )
        ]


def find_catchment(connection: Connection, catchment_id: str) -> Row:
    """Its row of the view catchments, without the geometry. An unknown id is refused."""
    found = rows(
        connection.execute("select * exclude (geometry) from catchments where catchment_id = ?", [catchment_id])
    )
    if not found:
        raise unknown_catchment(catchment_id)
    return found[0]


def catchment_table(connection: Connection, catchment_id: str, terms: Terms = STORED, **choices: Any) -> CatchmentTable:
    """If no method is named and the default has no estimate at all, `smooth` stands in."""
    catchment = find_catchment(connection, catchment_id)
    found = rows(call_table(connection, "catchment_rainfall", catchment_id, **choices))
    level = choices.get("level") or scalar(connection, "select _rarerain_level()")
    if found and choices.get("method") is None and not any(row["point_depth_mm"] for row in found):
        others = rows(call_table(connection, "catchment_rainfall", catchment_id, **choices | {"method": FALLBACK}))
        if any(row["depth_mm"] for row in others):
            why = f"{found[0]['method']} has no estimate here ({found[0]['status']})"
            preface = Notice(f"{why}, so these depths are by {FALLBACK}.", stand_in_in_plain_words(found[0]["method"]))
            return CatchmentTable(catchment, others, terms, level, (preface,))
    return CatchmentTable(catchment, found, terms, level)
