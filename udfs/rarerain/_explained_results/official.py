"""Our table beside an official one, or joined to it."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.notices import Notice
from rarerain._explained_results.place import PlaceTable, Row, place_table
from rarerain._readers.official import OfficialTable
from rarerain._sql import Connection, call_table, rows
from rarerain._statistics.spatial.sphere import distance_km, unit_vectors
from rarerain._status import FAR_ANCHORING, Status
from rarerain._terms import Terms
from rarerain._wording import duration_text, durations_text

# Annual maxima say little of storms that come more than once a year.
_SHORTEST_YEARS = 1.5
_SAME_PLACE_KM = 10


@dataclass(frozen=True)
class Comparison:
    """Rarerain's depths beside official ones."""

    publisher: str
    method: str
    latitude: float
    longitude: float
    rows: list[Row]
    """One for each official depth that we have an estimate for. `difference_percent` is ours over theirs, less 1."""
    notes: list[str]
    warnings: list[str]

    @property
    def median_difference_percent(self) -> float:
        """Of the differences' sizes."""
        return float(statistics.median(abs(row["difference_percent"]) for row in self.rows))


def summary_of(comparison: Comparison) -> str:
    inside = [row["lower_mm"] <= row["official_mm"] <= row["upper_mm"] for row in comparison.rows if row["lower_mm"]]
    return " ".join(
        [
            f"The median size of the differences is {comparison.median_difference_percent:.1f}%.",
            *[f"Our limits hold {sum(inside)} of {len(inside)} official depths."] * bool(inside),
            *["* marks extrapolated values."] * any(row["extrapolated"] for row in comparison.rows),
        ]
    )


def beside_official(
    connection: Connection, official: OfficialTable, latitude: float | None, longitude: float | None, **choices: Any
) -> Comparison:
    """At the place given, or else at the file's own. `choices` are named arguments of `ddf_table`."""
    if (latitude, longitude) == (None, None):
        latitude, longitude = official.latitude, official.longitude
    if latitude is None or longitude is None:
        raise ArgumentError(f"Give the latitude and longitude (--lat and --lon) that {official.file_name} is for.")
    depths = [depth for depth in official.depths if depth.return_period >= _SHORTEST_YEARS]
    if not depths:
        raise official.error("it holds only storms that come more than once a year, which annual maxima cannot give.")
    hours, periods = sorted({depth.duration_hours for depth in depths}), {depth.return_period for depth in depths}
    table = place_table(
        connection, latitude, longitude, durations_hours=hours, return_periods=sorted(periods), **choices
    )
    ours = {(row["duration_hours"], row["return_period"]): row for row in table.rows if row["depth_mm"]}
    compared = [
        {
            "duration_hours": depth.duration_hours,
            "return_period": depth.return_period,
            "label": depth.label,
            "official_mm": depth.depth_mm,
            **{name: row[name] for name in ("depth_mm", "lower_mm", "upper_mm")},
            "difference_percent": 100 * (row["depth_mm"] / depth.depth_mm - 1),
            **{name: row[name] for name in ("method", "status", "extrapolated")},
        }
        for depth in depths
        if (row := ours.get(depth[:2]))
    ]
    if not compared:
        raise RarerainError(
            "\n".join([f"There is no estimate at {latitude}, {longitude} to compare.", *table.warnings])
        )
    notes = []
    if unheld := {row["duration_hours"] for row in table.rows if row["status"] == Status.DURATION_NOT_HELD.label}:
        notes.append(f"{durations_text(unheld)}: left out, as the store holds no maxima so short or so long.")
    if len(depths) < len(official.depths):
        notes.append("Storms that come more than once a year are left out, since annual maxima say little of them.")
    if any("ARI" in row["label"] or "EY" in row["label"] for row in compared):
        notes.append("The file counts every storm, so its rarities were put on our scale: an ARI of 2 years is 2.54.")
    table = replace(table, rows=[row for row in table.rows if row["duration_hours"] not in unheld])
    warnings = [*official.notes, *_elsewhere(official, latitude, longitude), *table.warnings]
    return Comparison(official.publisher, table.method, latitude, longitude, compared, notes, warnings)


def anchored(
    connection: Connection, table: PlaceTable, official: OfficialTable, anchor_years: float, **choices: Any
) -> PlaceTable:
    """The official depths up to `anchor_years`, then ours, scaled to join them. `choices` go to `anchored_curve`.

    Durations outside the official table are dropped, since they would not agree with the rest.
    """
    first, last = (end(depth.return_period for depth in official.depths) for end in (min, max))
    if not first <= anchor_years <= last:
        raise official.error(
            f"its return periods run from {first:.4g} to {last:.4g} years. Choose --anchor-years between those, "
            f"not {anchor_years:g}."
        )
    place, joined = (table.rows[0]["latitude"], table.rows[0]["longitude"]), list[Row]()
    for hours, own in table.by_duration.items():
        if (pairs := _curve_at(official, hours, anchor_years)) and any(row["depth_mm"] for row in own):
            asked = {"method": own[0]["method"], "anchor_years": anchor_years, "official": pairs, **choices}
            periods = [row["return_period"] for row in own]
            curve = rows(call_table(connection, "anchored_curve", *place, hours, return_periods=periods, **asked))
            joined += map(_joined, own, curve)
    if not joined:
        raise official.error(
            f"none of its durations with a {anchor_years:g}-year depth has an estimate here "
            f"({durations_text(table.by_duration)}). Choose other durations, or another --anchor-years."
        )
    too_common = {row["return_period"] for row in joined if row["return_period"] < first}
    joined = [row for row in joined if row["return_period"] not in too_common]
    if not joined:
        raise official.error(f"its return periods start at {first:.4g} years. Ask for a rarer one.")
    _make_consistent(joined)
    prefaces = [
        f"Depths up to {anchor_years:g} years are those of {official.publisher} in {Path(official.file_name).name}, "
        "and have no limits. Rarer ones are ours, scaled to join them.",
        *official.notes,
        *_elsewhere(official, *place),
        *_moves(joined, table.terms),
        *[f"Return periods under {first:.4g} years are left out, as the file starts there."] * bool(too_common),
    ]
    if any(row["warming_k"] is not None for row in joined):
        prefaces.append("The official depths are warmed too, as if they were of the same years as your gauges.")
    if dropped := table.by_duration.keys() - {row["duration_hours"] for row in joined}:
        prefaces.append(f"{durations_text(dropped)}: left out, as they could not be anchored.")
    cautions = replace(table.cautions, table=joined)
    return replace(table, rows=joined, cautions=cautions, prefaces=(*table.prefaces, *prefaces))


def _curve_at(official: OfficialTable, hours: float, anchor_years: float) -> list[list[float]]:
    """Pairs of return period and depth, on straight lines in logs between the file's durations."""
    pairs: list[list[float]] = []
    by_rarity = sorted(official.depths, key=lambda depth: (depth.return_period, depth.duration_hours))
    for years, depths in groupby(by_rarity, lambda depth: depth.return_period):
        spans, logs = np.log([(depth.duration_hours, depth.depth_mm) for depth in depths]).T
        depth_mm = float(np.exp(np.interp(np.log(hours), spans, logs, left=np.nan, right=np.nan)))
        if depth_mm > (pairs[-1][1] if pairs else 0):  # Rounding can leave two official depths equal.
            pairs.append([years, depth_mm])
    return pairs if pairs and pairs[0][0] <= anchor_years <= pairs[-1][0] else []


def _joined(own: Row, joined: Row) -> Row:
    is_ours, depth_mm, growth = joined["source"] != "official", joined["depth_mm"], joined["growth_factor"]
    unadjusted_mm, depth_mm = own["climate_factor"] and depth_mm, depth_mm and depth_mm * (own["climate_factor"] or 1)
    scaled = {
        name: own[name] * joined["scaling"] if is_ours and own[name] else None for name in own if name.endswith("_mm")
    }
    return {
        **own,
        **scaled,
        **{name: joined[name] for name in ("growth_factor", "extrapolated", "source", "scaling")},
        "depth_mm": depth_mm,
        "unadjusted_mm": unadjusted_mm,
        "index_mm": depth_mm / growth if depth_mm and growth else None,
        # How far it moved is said once, in its own warning.
        "status": own["status"] if is_ours and depth_mm else joined["status"],
        "adjustment_percent": own["adjustment_percent"] if is_ours else 0.0,
        "from_peaks": None,
        "unanchored_mm": own["depth_mm"],
    }


def _make_consistent(joined: Sequence[Row]) -> None:
    """Each duration has its own scaling, so the rare depths can cross. They are only raised, to stay above the rest."""
    for years in {row["return_period"] for row in joined if row["source"] != "official" or row["climate_factor"]}:
        same = [row for row in joined if row["return_period"] == years and row["depth_mm"]]
        floors_mm = [
            max(other["depth_mm"] * min(row["duration_hours"] / other["duration_hours"], 1) for other in same)
            for row in same
        ]
        for row, floor_mm in zip(same, floors_mm, strict=True):
            scaled = ("depth_mm", "lower_mm", "upper_mm", "growth_factor", "scaling", "unadjusted_mm")
            row |= {name: row[name] and row[name] * floor_mm / row["depth_mm"] for name in scaled}


def _moves(joined: Sequence[Row], terms: Terms) -> list[str]:
    def change(row: Row) -> float:
        return float(row["depth_mm"] / row["unanchored_mm"] - 1)

    far = [row for row in joined if row["depth_mm"] and row["unanchored_mm"] and abs(change(row)) > FAR_ANCHORING]
    if not far:
        return []
    most = max(far, key=lambda row: round(abs(change(row)), 6))
    effect = (
        f"{'cuts' if change(most) < 0 else 'raises'} the {terms.rarity_adjective(most['return_period'])} "
        f"{terms.quantity} for "
        f"{duration_text(most['duration_hours'])} by {abs(change(most)):.0%}, "
        f"from {terms.cell(most, 'unanchored_mm')} to "
        f"{terms.cell(most)} {terms.unit}. Find out why the two differ before you design with the lower."
    )
    hours, text = (row["duration_hours"] for row in far), f"{Status.ANCHOR_MOVES_FAR.label}. It {effect}"
    return [Notice.at(hours, text, f"The official depths and those from the gauges disagree. Joining them {effect}")]


def _elsewhere(official: OfficialTable, latitude: float, longitude: float) -> list[str]:
    if official.latitude is None or official.longitude is None:
        return []
    km = distance_km(*unit_vectors(np.array([official.latitude, latitude]), np.array([official.longitude, longitude])))
    elsewhere = f"is for {official.latitude}, {official.longitude}, which is {km:,.0f} km away."
    notice = Notice(f"{official.file_name} {elsewhere}", f"The official table {elsewhere}")
    return [notice] if km > _SAME_PLACE_KM else []
