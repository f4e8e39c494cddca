"""A named storm model over an area, alone or joined to the gauges' curve."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rarerain._errors import one_of
from rarerain._estimation.transposition.catalogues import catalogue_row
from rarerain._estimation.transposition.ellipses import Catalogued
from rarerain._estimation.transposition.grids import Gridded
from rarerain._estimation.transposition.interface import (
    FAILS_ITS_CHECK,
    PRESET,
    Area,
    Curve,
    Definition,
    Model,
    Row,
    Sampling,
)
from rarerain._settings import LimitSettings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import return_period_of, variate_of
from rarerain._statistics.transposition.joining import DISAGREEMENT, Join, blended_mm, joined_mm
from rarerain._status import Status
from rarerain._store.reading import Snapshot

# The joined curve is kept from falling at these return periods, and a depth's probability is read between them.
_LATTICE_YEARS = return_period_of(np.arange(-0.5, 21, 0.25))
_LONGEST_GAUGED_YEARS = 50_000


def fitted_model(snapshot: Snapshot, definition: Definition) -> Catalogued | Gridded:
    """The model of a definition: real fields if its catalogue is gridded, and otherwise ellipses."""
    about = catalogue_row(snapshot, definition.catalogue)
    return (Gridded if about["catchment_id"] else Catalogued)(snapshot, definition, about)


def named_model(snapshot: Snapshot, model: str) -> Catalogued | Gridded:
    """The store's model of that name, fitted afresh. An unknown name raises `ArgumentError`."""
    with snapshot.connection.cursor() as connection:
        found = connection.execute(f"select model, {', '.join(Definition._fields)} from storm_models").fetchall()
    known = {name: Definition(*parts) for name, *parts in found}
    return fitted_model(snapshot, known[one_of(model, "model", [PRESET, *known])])


class Case:
    """One storm model over one area. `curve` is None if the model cannot answer there."""

    def __init__(self, model: Model, area: Area, sampling: Sampling) -> None:
        self.model = model
        found = Status.MISSING_ARGUMENT if math.isnan(sum(area[:3])) else model.over(area, sampling)
        self.curve = found if isinstance(found, Curve) else None
        self._why_not = found

    def estimate(self, depth_mm: float, probability: float) -> Row:
        """A row with a mean depth in mm and its annual probability, from whichever of the two is not NaN."""
        asked: Row = {"depth_mm": depth_mm, "probability": probability}
        if math.isnan(depth_mm) and math.isnan(probability):
            return asked | {"status": Status.MISSING_ARGUMENT}
        if not self.curve:
            return asked | {"status": self._why_not}
        depth_mm = self.curve.depth(probability) if math.isnan(depth_mm) else depth_mm
        chance, error = (0, 0) if math.isnan(depth_mm) else self.curve.exceedance(depth_mm)
        asked["duration_hours"] = self.model.duration_hours
        if not chance:
            return asked | {
                "status": self.model.status if self.model.status in FAILS_ITS_CHECK else Status.BEYOND_STORMS
            }
        found = {"depth_mm": depth_mm, "probability": chance if math.isnan(probability) else probability}
        return asked | found | {"numerical_error": error, "status": self._status_of(self.curve, depth_mm)}

    def limits(self, probabilities: Floats, depths_mm: Floats, settings: LimitSettings) -> Floats:
        """The lower and upper limits in mm of those depths, from resampling the storms. NaN where there are none."""
        if not self.curve or np.isnan(depths_mm * probabilities).all():
            return np.full((2, len(depths_mm)), np.nan)
        return self.curve.limits(probabilities, depths_mm, settings)

    def trace(self, depth_mm: float, probability: float, placings: int) -> list[Row]:
        """The storms that bring a depth in mm, or the depth of an annual probability.

        Always at least one row, so that there is a status.
        """
        found = self.estimate(depth_mm, probability)
        about = {"target_mm": found["depth_mm"], "probability": found["probability"], "status": found["status"]}
        if not self.curve or "numerical_error" not in found:
            return [about]
        return [row | about for row in self.curve.trace(found["depth_mm"], placings)] or [
            about | {"status": Status.BEYOND_STORMS}
        ]

    def _status_of(self, curve: Curve, depth_mm: float) -> Status:
        if depth_mm < curve.threshold_mm and self.model.status not in FAILS_ITS_CHECK:
            return Status.BELOW_THRESHOLD
        return self.model.status or curve.caution(depth_mm)


class Joined:
    """A catchment's curve that starts as that of its gauges, and passes to that of the storms as rarity grows.

    `gauged` gives the columns of `catchment_rainfall` at ascending return periods, with or without limits.
    """

    def __init__(self, case: Case, gauged: Callable[[Floats, bool], dict[str, Any]]) -> None:
        self._case, self._gauged = case, gauged
        chance = case.curve.exceedance(case.curve.threshold_mm)[0] if case.curve else 0
        self._storms_from_years = 1 / chance if chance else 0
        (gauges_mm, statuses), storms_mm = self._by_gauges(_LATTICE_YEARS), self._by_storms(_LATTICE_YEARS)[0]
        supported = _LATTICE_YEARS[(statuses != Status.EXTRAPOLATED) & ~np.isnan(gauges_mm)]
        self._join = Join.between(self._storms_from_years, supported.max(initial=0))
        weights = self._join.weights(_LATTICE_YEARS)
        if math.isnan(case.estimate(math.nan, 1 / self._join.to_years)["depth_mm"]):  # The storms end too soon.
            self._join, weights = Join(1e100, 1e101), 0 * weights
        self._lattice_mm = joined_mm(gauges_mm, storms_mm, weights)
        apart = np.abs(storms_mm / gauges_mm - 1)[(weights > 0) & (weights < 1)]
        self._disagrees = bool((apart > DISAGREEMENT).any())

    def probabilities(self, depths_mm: Floats) -> Floats:
        """The annual probability of each depth in mm, read from the joined curve. NaN outside it."""
        known = ~np.isnan(self._lattice_mm)
        if not known.any():
            return np.full(len(depths_mm), np.nan)
        variates = np.interp(depths_mm, self._lattice_mm[known], variate_of(_LATTICE_YEARS[known]), np.nan, np.nan)
        return 1 / return_period_of(variates)

    def table(self, probabilities: Floats) -> dict[str, Any]:
        """The depths in mm of the gauges, the storms and their blend, at each annual probability."""
        years = 1 / probabilities
        weights, (gauges_mm, by_gauges), (storms_mm, by_storms) = (
            self._join.weights(years),
            self._by_gauges(years),
            self._by_storms(years),
        )
        own_mm = blended_mm(gauges_mm, storms_mm, weights)
        floors_mm = np.append(0, np.fmax.accumulate(np.nan_to_num(self._lattice_mm)))[
            np.searchsorted(_LATTICE_YEARS, years)
        ]
        # The first that applies. A join may well be extrapolated, which is what the storms are there for.
        conditions: list[tuple[Any, Any]] = [
            (np.isnan(years), Status.BEYOND_STORMS),
            ((weights == 0) & (years > _LONGEST_GAUGED_YEARS), by_storms),
            ((weights < 1) & np.isnan(gauges_mm), by_gauges),
            ((weights > 0) & np.isnan(storms_mm), by_storms),
            (weights == 0, by_gauges),
            (np.isin(by_storms, FAILS_ITS_CHECK), by_storms),
            (np.full(len(years), self._disagrees), Status.CURVES_DISAGREE),
            ((weights < 1) & (by_storms == Status.OK) & (by_gauges != Status.EXTRAPOLATED), by_gauges),
        ]
        return {
            "duration_hours": np.full(len(years), self._case.model.duration_hours),
            "probability": probabilities,
            "depth_mm": np.maximum(own_mm, floors_mm),
            "status": np.select([rows for rows, _ in conditions], [status for _, status in conditions], by_storms),
            "gauges_mm": gauges_mm,
            "transposition_mm": storms_mm,
            "transposition_weight": weights,
        }

    def limits(self, table: dict[str, Any], of_storms: Floats) -> Floats:
        """Those of the two curves, weighted as the depths are. That takes their errors as moving together."""
        weights, ratios = table["transposition_weight"], np.ones(of_storms.shape)
        if (rows := (weights < 1) & ~np.isnan(table["gauges_mm"])).any():
            periods, of_row = np.unique(1 / table["probability"][rows], return_inverse=True)
            gauged = self._gauged(periods, True)
            for ratio, name in zip(ratios, ("lower_mm", "upper_mm"), strict=True):
                ratio[rows] = (gauged.get(name, np.nan) / gauged["depth_mm"])[of_row]
        own = np.where(weights > 0, of_storms / table["transposition_mm"], 1)
        return table["depth_mm"] * ratios ** (1 - weights) * own**weights

    def _by_gauges(self, years: Floats) -> tuple[Floats, Any]:
        depths_mm, statuses = np.full(len(years), np.nan), np.full(len(years), Status.EXTRAPOLATED)
        if (asked := years <= _LONGEST_GAUGED_YEARS).any():
            periods, of_row = np.unique(years[asked], return_inverse=True)
            table = self._gauged(periods, False)
            depths_mm[asked], statuses[asked] = table["depth_mm"][of_row], table["status"][of_row]
        return depths_mm, statuses

    def _by_storms(self, years: Floats) -> tuple[Floats, Any]:
        """There is no depth where smaller storms than the catalogue's would count too."""
        below = {"depth_mm": math.nan, "status": Status.BELOW_THRESHOLD}
        found = [below if one < self._storms_from_years else self._case.estimate(math.nan, 1 / one) for one in years]
        return np.array([row["depth_mm"] for row in found]), np.array([row["status"] for row in found], np.int64)
