"""A place's curves at every duration held, read as one consistent depth-duration-frequency relation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from rarerain._methods.interface import Fits, Method
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.dry_years import among_wet_years
from rarerain._statistics.durations import Brackets, between, bracket, chain, fade_out, fitted_family, reconcile
from rarerain._statistics.gumbel import MEDIAN_VARIATE, return_period_of, variate_of
from rarerain._status import ANSWERED, Status

# The return periods between which an observed storm is placed.
_SHORTEST_YEARS, _LONGEST_YEARS = 1.001, 1e9

_LARGE_ADJUSTMENT_PERCENT = 15
_DEPTHS_AT_A_TIME = 20_000

# A fitted family takes the change of growth with duration from this return period.
_REFERENCE_YEARS = 100

# The error of a straight line grows with the product of the log distances to its ends. No duration between
# an hour and a day reaches this.
_WIDE_GAP = 3.0

# Errors of about 5% at a gauge, and a fifth at 100 km from one, make a variance that doubles in this distance.
_TRUST_HALVES_KM = 6.0


def trust_in(fits: Fits) -> Floats:
    """The weight of each fit where durations conflict. It is the same for every return period.

    Kriging variances would not do: a duration whose few gauges miss the hills also misses how much rain varies.
    """
    return 1 / (_TRUST_HALVES_KM + fits["nearest_gauge_km"])


@dataclass(frozen=True)
class Estimates:
    """Design depths and the data behind them, with one element for each question.

    NaN stands for NULL. The fields are the columns of `design_estimate` in SQL, with `index_drift` besides.
    """

    depth_mm: Floats
    growth_factor: Floats
    index_mm: Floats
    status: Ints
    extrapolated: Floats
    sliding_factor: Floats
    gauges: Floats
    station_years: Floats
    radius_km: Floats
    reach_years: Floats
    flagged_points: Floats
    adjustment_percent: Floats
    interpolated: Floats
    index_drift: Floats
    without_doubted_mm: Floats
    dry_year_chance: Floats
    undeclared_share: Floats

    @classmethod
    def blank(cls, count: int, status: Status) -> Self:
        """So many estimates with that status and no values."""
        columns: dict[str, Any] = {name: np.full(count, np.nan) for name in cls.__annotations__}
        columns["status"] = np.full(count, status, np.int64)
        return cls(**columns)

    def put(self, rows: Ints, part: Self) -> None:
        """Copy the estimates in `part` into those rows."""
        for name, column in vars(self).items():
            column[rows] = getattr(part, name)


@dataclass(frozen=True)
class DurationCurves:
    """The curves of all durations at each question's place, read at the duration that the question asks for.

    A depth is the index times the growth factor. The durations held are made to agree, so that depth never falls and
    intensity never rises with duration. Between them, log depth is a straight line in log duration. `fits` has a row
    for each question, and a column for each of `minutes`.
    """

    method: Method
    minutes: Ints
    fits: Fits
    asked_minutes: Floats

    @cached_property
    def _fitted(self) -> Flags:
        return np.isin(self.fits["status"], ANSWERED)

    @cached_property
    def _brackets(self) -> Brackets:
        return bracket(self._fitted, self.minutes, self.asked_minutes)

    def at_either_end(self, flags: Flags) -> Flags:
        """Of flags for every duration held, whether one is set at or next to the duration asked for."""
        rows = np.arange(len(flags))
        return flags[rows, self._brackets.shorter] | flags[rows, self._brackets.longer]

    def consistent_mm(self, variates: Floats) -> Floats:
        """The depths in mm at each row's Gumbel variate and every duration held, once those are made to agree."""
        return self._made_consistent(self._as_fitted(variates))

    def depths_mm(self, variates: Floats) -> Floats:
        """The depth in mm at each row's Gumbel variate and its own duration."""
        return between(self.consistent_mm(variates), self._brackets)

    def estimates(self, return_period: Floats) -> Estimates:
        """The depth at each row's return period in years, with its status and the data behind it."""
        variates, brackets, rows = variate_of(return_period), self._brackets, np.arange(len(self.fits))
        as_fitted = np.where((return_period == 2)[:, None], self._two_year, self._as_fitted(variates))
        depth, index = (between(self._made_consistent(fitted), brackets) for fitted in (as_fitted, self._two_year))
        answered, adjustment_percent = ~np.isnan(depth), 100 * (depth / between(as_fitted, brackets) - 1)
        if self.method.is_consistent:  # A slight bend is part of its model, and only a conflict in the data is news.
            adjustment_percent = np.where(
                np.abs(adjustment_percent) <= _LARGE_ADJUSTMENT_PERCENT, 0.0, adjustment_percent
            )
        gap = np.log(self.minutes[brackets.longer] / self.minutes[brackets.shorter])

        ends = self.fits[rows[:, None], np.column_stack([brackets.shorter, brackets.longer])]
        own = self.fits[rows, self._nearest_column()]
        reach = ends["reach"].min(axis=1)
        extrapolated = (variates > reach) | (variates < ends["lowest"].max(axis=1))
        in_range = (self.minutes[0] <= self.asked_minutes) & (self.asked_minutes <= self.minutes[-1])
        # The curve of the wet years runs down to nothing a little before the dry ones begin.
        is_arid = brackets.found & (ends["dry_year_chance"].max(axis=1) > 0)
        is_dry = is_arid & ~answered & (return_period * (1 - ends["dry_year_chance"].max(axis=1)) < 2)
        depth, index = np.where(is_dry, 0.0, depth), np.where(is_arid & np.isnan(index), 0.0, index)
        answered, extrapolated = answered | is_dry, extrapolated & ~is_dry
        faults: list[tuple[Flags, Any]] = [
            (~in_range, Status.DURATION_NOT_HELD),
            (~brackets.found, own["status"]),
            (is_dry, Status.DRY_YEAR),
            (~answered, Status.OUT_OF_RANGE),
            (ends["status"].max(axis=1) != Status.OK, ends["status"].max(axis=1)),
            (np.abs(adjustment_percent) > _LARGE_ADJUSTMENT_PERCENT, Status.DURATIONS_DISAGREE),
            (gap**2 * brackets.share * (1 - brackets.share) > _WIDE_GAP, Status.WIDE_GAP),
            (extrapolated, Status.EXTRAPOLATED),
        ]
        status = np.select([where for where, _ in faults], [fault for _, fault in faults], Status.OK)
        return Estimates(
            depth_mm=depth,
            growth_factor=depth / np.where(index > 0, index, np.nan),
            index_mm=index,
            status=status,
            extrapolated=np.where(answered, extrapolated, np.nan),
            sliding_factor=np.where(answered, own["sliding_factor"], np.nan),
            gauges=np.where(in_range, own["gauges"], np.nan),
            station_years=np.where(in_range, own["station_years"], np.nan),
            radius_km=np.where(in_range & (own["gauges"] > 0), own["radius_km"], np.nan),
            reach_years=np.where(brackets.found, return_period_of(reach), np.nan),
            flagged_points=np.where(brackets.found, ends["flagged_points"].max(axis=1), np.nan),
            adjustment_percent=adjustment_percent,
            interpolated=np.where(answered, brackets.shorter != brackets.longer, np.nan),
            index_drift=np.where(brackets.found, own["index_drift"], np.nan),
            without_doubted_mm=np.full(len(rows), np.nan),
            dry_year_chance=np.where(
                brackets.found | (in_range & (self.fits["dry_year_chance"] > 0).any(axis=1)),
                own["dry_year_chance"],
                np.nan,
            ),
            undeclared_share=np.where(answered, ends["undeclared_share"].max(axis=1), np.nan),
        )

    def return_periods(self, depth_mm: Floats) -> Floats:
        """The inverse of `depths_mm`, by bisection. NaN where the depth lies outside the curve."""
        low, high = (np.full(len(depth_mm), variate_of(years)) for years in (_SHORTEST_YEARS, _LONGEST_YEARS))
        inside = ~(self.depths_mm(low) > depth_mm) & (self.depths_mm(high) >= depth_mm)
        for _ in range(44):
            middle = (low + high) / 2
            too_deep = self.depths_mm(middle) > depth_mm
            low, high = np.where(too_deep, low, middle), np.where(too_deep, middle, high)
        return np.where(inside, return_period_of((low + high) / 2), np.nan)

    @cached_property
    def _two_year(self) -> Floats:
        two_year = np.where(self._fitted, self.fits["index_mm"], np.nan)
        if (arid := self.fits["dry_year_chance"] > 0).any():
            return np.where(arid, self._as_fitted(np.full(len(two_year), MEDIAN_VARIATE)), two_year)
        return two_year

    def _made_consistent(self, depths: Floats) -> Floats:
        if self.method.is_consistent:
            return chain(fade_out(depths, self.minutes, self.fits["presence"]), self.minutes)
        if self.method.settings.estimates.across_durations == "least_change" or len(self.minutes) == 1:
            return reconcile(depths, self.minutes, trust_in(self.fits))
        wet = np.where(self._fitted, self.fits["index_mm"], np.nan)
        return fitted_family(wet, depths / wet, self._reference_mm / wet, self.minutes, trust_in(self.fits))

    @cached_property
    def _reference_mm(self) -> Floats:
        return self._as_fitted(np.full(len(self.fits), variate_of(_REFERENCE_YEARS)))

    def _as_fitted(self, variates: Floats) -> Floats:
        rows, columns = np.nonzero(self._fitted)
        wet_variates = among_wet_years(variates[rows], self.fits["dry_year_chance"][rows, columns])
        growth = self.method.growth_factors(self.fits["parameters"][rows, columns], wet_variates)
        depths = np.full(self.fits.shape, np.nan)
        depths[rows, columns] = (
            np.where((growth > 0) & (growth < 1e100) & ~np.isnan(wet_variates), growth, np.nan)
            * self.fits["index_mm"][rows, columns]
        )
        return depths

    def _nearest_column(self) -> Ints:
        """The nearer end of the bracket. Without one, the nearest duration that failed, which has the reason."""
        brackets = self._brackets
        apart = np.where(self._fitted, np.inf, np.abs(np.log(self.asked_minutes[:, None] / self.minutes)))
        return np.where(
            brackets.found, np.where(brackets.share > 0.5, brackets.longer, brackets.shorter), apart.argmin(axis=1)
        )


def depths_by_period(method: Method, minutes: Ints, fits: Fits, return_periods: Floats) -> Floats:
    """Consistent depths by row of `fits`, return period and duration held."""
    if len(fits) * len(return_periods) > _DEPTHS_AT_A_TIME and len(fits) > 1:  # Each depth needs a copy of its fits.
        halves = np.array_split(fits, 2)
        return np.concatenate([depths_by_period(method, minutes, half, return_periods) for half in halves])
    row, period = np.divmod(np.arange(len(fits) * len(return_periods)), len(return_periods))
    curves = DurationCurves(method, minutes, fits[row], np.full(len(row), minutes[0]))
    return curves.consistent_mm(variate_of(return_periods)[period]).reshape(len(fits), len(return_periods), -1)
