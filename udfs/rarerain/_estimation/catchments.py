"""A catchment's areal series, its reduction factors, and its design rainfall."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._cores import cores
from rarerain._errors import unknown_catchment
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.readings import Readings, TooManyReadingsError
from rarerain._estimation.tables import design_tables
from rarerain._settings import DAYS_IN_MONTH
from rarerain._settings.catchments import FROM_READINGS, CatchmentSettings
from rarerain._sql import scalar
from rarerain._statistics.areal.formulas import ARR_REGIONS, ARR_YEARS, arr_factor, handbook_factor, tp29_factor
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.areal.reduction import FEWEST_YEARS, Calendar, Reduction
from rarerain._statistics.areal.series import ArealRain
from rarerain._statistics.arrays import Floats
from rarerain._status import Status
from rarerain._store.reading import Snapshot
from rarerain._terms import ONCE_A_YEAR
from rarerain._terms.warming import FACTOR_COLUMNS, Warming

_POINTS_AVERAGED = 40
_POINT_COLUMNS = (
    "depth_mm",
    "status",
    "extrapolated",
    "duration_hours",
    "return_period",
    "without_doubted_mm",
    "undeclared_share",
    "from_peaks",
)
_LONGEST_HOURS = 31 * 24
# Below this the formula is on its way to zero, for storms far too short to cover the area.
_LEAST_HANDBOOK_FACTOR = 0.25


def outline_of(snapshot: Snapshot, catchment_id: Any) -> Outline:
    with snapshot.connection.cursor() as connection:
        geometry = scalar(connection, "select geometry from catchments where catchment_id = ?", str(catchment_id))
    if geometry is None:
        raise unknown_catchment(catchment_id)
    return Outline(geometry)


@dataclass
class Catchment:
    snapshot: Snapshot
    catchment_id: str
    settings: CatchmentSettings
    _gauged: dict[int, "Gauged | None"] = field(default_factory=dict)

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.snapshot, self.catchment_id)

    @property
    def centroid(self) -> tuple[float, float]:
        asked = "select (latitude, longitude) from catchments where catchment_id = ?"
        with self.snapshot.connection.cursor() as connection:
            if not (found := scalar(connection, asked, self.catchment_id)):
                raise unknown_catchment(self.catchment_id)
        return found

    def gauged(self, step_hours: int) -> "Gauged | None":
        """None if too few gauges have readings of that step."""
        if step_hours not in self._gauged:
            readings = Readings.near(self.snapshot, self.outline, self.settings.buffer_km, step_hours)
            enough = readings and len(readings.gauge_ids) >= self.settings.min_gauges
            self._gauged[step_hours] = Gauged(self, readings) if readings and enough else None
        return self._gauged[step_hours]

    def factors(
        self, estimators: Sequence[str], hours: float, periods: Floats, months: Sequence[int] = ()
    ) -> list[dict[str, Any]]:
        """A row for each estimator and return period. `epicentre` stands for the epicentre coefficient."""
        rows, reduction = [], None
        for estimator in estimators:
            errors, support = np.full(len(periods), np.nan), {}
            if estimator not in (*FROM_READINGS, "epicentre"):
                factors, failure = self._by_formula(estimator, hours, periods), Status.OUTSIDE_FORMULA
            else:
                factors, failure = errors, Status.TOO_FEW_READINGS
                try:
                    reduction = reduction or self._reduction(hours, months, estimator == "epicentre")
                except TooManyReadingsError:
                    failure = Status.TOO_MANY_READINGS
                if reduction:
                    factors, errors = reduction.estimate(
                        estimator.replace("epicentre", "bell"), periods, self.settings.correlation
                    )
                    support = {"years": reduction.years, "gauges": reduction.gauges}
            for years, factor, error in zip(periods, factors, errors, strict=True):
                beyond = years > support.get("years", np.inf) or (
                    estimator == "arr" and years != np.clip(years, *ARR_YEARS)
                )
                status = failure if np.isnan(factor) else Status(bool(beyond))
                found = {"factor": factor, "standard_error": error + 0 * factor, "status": status}
                rows.append({"estimator": estimator, "return_period": years, **found, **support})
        return rows

    def design_rainfall(
        self,
        estimator: Estimator,
        basis: Basis,
        hours: Sequence[float],
        periods: Sequence[float],
        frequent: Sequence[float],
        warming: Warming | None,
    ) -> dict[str, Any]:
        """The mean point depth times the chosen factor. One place with no estimate leaves the whole with none."""
        points_km, shares = self.outline.cells(_POINTS_AVERAGED)
        no_limits = np.zeros(len(shares), bool)
        table = design_tables(
            estimator, basis, *self.outline.unproject(points_km), no_limits, hours, periods, cores(), frequent, warming
        )
        depths, statuses, beyond, all_hours, all_periods, trusted, undeclared, from_peaks = (
            table[name].reshape(len(shares), -1) for name in _POINT_COLUMNS
        )
        in_doubt = ~np.isnan(trusted) | (statuses == Status.LEANS_ON_DOUBTS)
        # The gauges' factors rest on two peaks a year, so more frequent storms take that of one a year.
        each = np.unique(all_periods)
        each = np.where(np.isin(each, frequent), np.maximum(each, ONCE_A_YEAR), each)
        found = [row for one in np.unique(all_hours) for row in self.factors([self.settings.reduction], one, each)]
        factor, error, factor_status = (
            np.array([row[name] for row in found]) for name in ("factor", "standard_error", "status")
        )
        point_mm, factor = shares @ depths, np.minimum(factor, 1)
        extrapolated = (beyond == 1).any(axis=0) | (factor_status == Status.EXTRAPOLATED)
        failure = statuses[np.isnan(depths).argmax(axis=0), np.arange(len(point_mm))]
        answered = np.maximum(statuses.max(axis=0), extrapolated * Status.EXTRAPOLATED)
        return {
            "duration_hours": all_hours[0],
            "return_period": all_periods[0],
            "point_depth_mm": point_mm,
            "reduction_factor": factor,
            "reduction_error": error,
            "depth_mm": point_mm * factor,
            "status": np.select([np.isnan(point_mm), np.isnan(factor)], [failure, factor_status], answered),
            "extrapolated": extrapolated + 0 * point_mm * factor,
            "without_doubted_mm": np.where(in_doubt.any(axis=0), shares @ np.where(in_doubt, trusted, depths), np.nan)
            * factor,
            "undeclared_share": shares @ undeclared,
            "from_peaks": from_peaks.min(axis=0),
        } | (_mean_allowance(table, shares, factor) if warming else {})

    def _by_formula(self, name: str, hours: float, periods: Floats) -> Floats:
        """Beyond the return periods that it covers, ARR's factor is held at that of the nearer end."""
        area_km2, duration = np.full(len(periods), self.outline.area_km2), np.full(len(periods), hours)
        if name == "arr":
            return arr_factor(area_km2, duration, np.clip(periods, *ARR_YEARS), ARR_REGIONS[self.settings.region])
        if name == "tp29":
            return tp29_factor(area_km2, duration)
        factors = handbook_factor(area_km2, duration)
        return np.where(factors >= _LEAST_HANDBOOK_FACTOR, factors, np.nan)

    def _reduction(self, hours: float, months: Sequence[int], of_largest: bool) -> Reduction | None:
        for step in (24, 1):
            if not hours % step and hours <= _LONGEST_HOURS and (gauged := self.gauged(step)):
                found = gauged.reduction(int(hours // step), months, of_largest)
                if found and found.years >= FEWEST_YEARS:
                    return found
        return None


def _mean_allowance(table: dict[str, Any], shares: Floats, reduction: Floats) -> dict[str, Any]:
    """Each point counts by its depth, so that the mean factor is that of the mean depth."""
    unadjusted_mm = shares[:, None] * table["unadjusted_mm"].reshape(len(shares), -1)
    weights = (unadjusted_mm + 1e-12) / (unadjusted_mm + 1e-12).sum(axis=0)
    means = {name: (weights * table[name].reshape(weights.shape)).sum(axis=0) for name in FACTOR_COLUMNS}
    source = table["climate_source"][: len(reduction)]
    return means | {"unadjusted_mm": unadjusted_mm.sum(axis=0) * reduction, "climate_source": source}


class Gauged:
    """A catchment with readings of one step."""

    def __init__(self, catchment: Catchment, readings: Readings) -> None:
        self.readings, self._settings, self._year = readings, catchment.settings, catchment.snapshot.settings.year
        self.rain = ArealRain(catchment.outline, readings.gauges_km, readings.depths_mm)

    @cached_property
    def series(self) -> tuple[Floats, Floats]:
        return self.rain.series(self._settings.weighting, self._settings.min_gauges)

    def reduction(self, steps: int, months: Sequence[int], of_largest: bool) -> Reduction | None:
        season = np.unique(months or self._year.months)
        since_1970, step = self.readings.starts.astype("datetime64[M]").astype(np.int64), self.readings.step_hours
        years, in_season = (since_1970 + 1 - self._year.start_month) // 12, np.isin(since_1970 % 12 + 1, season)
        calendar = Calendar(step, years, in_season, np.take(DAYS_IN_MONTH, season - 1).sum() * 24 / step)
        return Reduction(self.rain, self.series[0], calendar, steps, self._settings.min_gauges, of_largest)
