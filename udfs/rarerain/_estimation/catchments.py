"""A catchment's areal series, and its reduction factors."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._errors import unknown_catchment
from rarerain._estimation.catchment_limits import Factors
from rarerain._estimation.readings import Readings, TooManyReadingsError
from rarerain._settings import DAYS_IN_MONTH
from rarerain._settings.catchments import FROM_READINGS, CatchmentSettings
from rarerain._sql import scalar
from rarerain._statistics.areal.formulas import ARR_REGIONS, ARR_YEARS, arr_factor, handbook_factor, tp29_factor
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.areal.reduction import FEWEST_YEARS, Calendar, Reduction
from rarerain._statistics.areal.series import ArealRain
from rarerain._statistics.arrays import Floats, Ints
from rarerain._status import Status
from rarerain._store.reading import Snapshot

POINTS_AVERAGED = 40
_LONGEST_HOURS = 31 * 24
# Below this the formula is on its way to zero, for storms far too short to cover the area.
_LEAST_HANDBOOK_FACTOR = 0.25


def outline_of(snapshot: Snapshot, catchment_id: Any) -> Outline:
    """The outline of a catchment in the store. An unknown name raises `ArgumentError`."""
    with snapshot.connection.cursor() as connection:
        geometry = scalar(connection, "select geometry from catchments where catchment_id = ?", str(catchment_id))
    if geometry is None:
        raise unknown_catchment(catchment_id)
    return Outline(geometry)


@dataclass
class Catchment:
    """A catchment under one choice of settings. Its readings and reduction factors are each found once."""

    snapshot: Snapshot
    catchment_id: str
    settings: CatchmentSettings
    as_of: int | None = None
    _reductions: dict[tuple[float, tuple[int, ...], bool], Reduction | None] = field(default_factory=dict)
    _gauged: dict[int, "Gauged | None"] = field(default_factory=dict)

    @cached_property
    def outline(self) -> Outline:
        """Its boundary, on a plane in km."""
        return outline_of(self.snapshot, self.catchment_id)

    @property
    def centroid(self) -> tuple[float, float]:
        """Its latitude and longitude, in degrees."""
        asked = "select (latitude, longitude) from catchments where catchment_id = ?"
        with self.snapshot.connection.cursor() as connection:
            if not (found := scalar(connection, asked, self.catchment_id)):
                raise unknown_catchment(self.catchment_id)
        return found

    def gauged(self, step_hours: int) -> "Gauged | None":
        """The catchment with its readings of 1 or 24 hours.

        None if too few gauges have readings of that step.
        """
        if step_hours not in self._gauged:
            readings = Readings.near(self.snapshot, self.outline, self.settings.buffer_km, step_hours)
            if readings and self.as_of is not None:
                readings = readings.up_to(self.snapshot.settings.year.days_of(self.as_of)[1])
            enough = readings and len(readings.gauge_ids) >= self.settings.min_gauges
            self._gauged[step_hours] = Gauged(self, readings) if readings and enough else None
        return self._gauged[step_hours]

    def factors(
        self, estimators: Sequence[str], hours: float, periods: Floats, months: Sequence[int] = ()
    ) -> list[dict[str, Any]]:
        """Areal over point depth at one duration, from the readings (Witter 1984, section 3.3) or from a formula.

        A row for each estimator and return period. `epicentre` stands for the epicentre coefficient.
        """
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

    def for_limits(self, all_hours: Floats, periods: Floats, factors: Floats, errors: Floats) -> Factors:
        """The factors in the form that confidence limits need, so that they can be found again for resampled years.

        From the chosen factors and their standard errors, by duration and return period.
        """
        name = self.settings.reduction
        reductions = [
            self._reduction(hours, (), False) if name in FROM_READINGS and not np.isnan(own).all() else None
            for hours, own in zip(all_hours, factors, strict=True)
        ]

        def log_errors(years: Ints) -> Floats:
            drawn = [
                one.of_water_years(name, years, periods, self.settings.correlation) if one else own
                for one, own in zip(reductions, factors, strict=True)
            ]
            return np.log(np.minimum(drawn, 1) / np.minimum(factors, 1))

        years = np.concatenate([np.zeros(0, np.int64), *(one.water_years for one in reductions if one)])
        return Factors(years, log_errors, np.nan_to_num(errors / factors))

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
        if (key := (hours, tuple(months), of_largest)) not in self._reductions:
            self._reductions[key] = self._new_reduction(*key)
        return self._reductions[key]

    def _new_reduction(self, hours: float, months: Sequence[int], of_largest: bool) -> Reduction | None:
        for step in (24, 1):
            if not hours % step and hours <= _LONGEST_HOURS and (gauged := self.gauged(step)):
                found = gauged.reduction(int(hours // step), months, of_largest)
                if found and found.years >= FEWEST_YEARS:
                    return found
        return None


class Gauged:
    """A catchment with readings of one step."""

    def __init__(self, catchment: Catchment, readings: Readings) -> None:
        self.readings, self._settings, self._year = readings, catchment.settings, catchment.snapshot.settings.year
        self.rain = ArealRain(catchment.outline, readings.gauges_km, readings.depths_mm)

    @cached_property
    def series(self) -> tuple[Floats, Floats]:
        """The areal depth in mm at each time, and its prediction variance in square mm."""
        return self.rain.series(self._settings.weighting, self._settings.min_gauges)

    def reduction(self, steps: int, months: Sequence[int], of_largest: bool) -> Reduction | None:
        """The estimators of the reduction factor for totals of so many steps, in those months or the store's season."""
        season = np.unique(months or self._year.months)
        since_1970, step = self.readings.starts.astype("datetime64[M]").astype(np.int64), self.readings.step_hours
        years = 1970 + (since_1970 + 1 - self._year.start_month) // 12 + self._year.name_offset
        in_season = np.isin(since_1970 % 12 + 1, season)
        calendar = Calendar(step, years, in_season, np.take(DAYS_IN_MONTH, season - 1).sum() * 24 / step)
        return Reduction(self.rain, self.series[0], calendar, steps, self._settings.min_gauges, of_largest)
