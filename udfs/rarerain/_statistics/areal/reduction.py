"""Areal reduction factors from gauge readings, by four estimators (Witter 1984, section 3.3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rarerain._statistics.areal import gamma
from rarerain._statistics.areal.series import ArealRain
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.peaks import DRY_HOURS, PEAKS_PER_YEAR, Exponential, storm_starts

FEWEST_YEARS = 10
_FEWEST_GAUGE_YEARS = 5
_COMPLETE = 0.9
_PEAKS_KEPT = 15
_WET_MM = 0.5
_RESAMPLES = 60


@dataclass(frozen=True)
class Calendar:
    """The step of a regular series, the water year of each row, and whether each row is in the season."""

    step_hours: float
    years: Ints
    in_season: Flags
    steps_per_season: float


def rolled(depths: Floats, steps: int) -> Floats:
    """Give the total of the `steps` rows that end at each row. It is NaN unless every one of them is there."""
    totals = depths.copy()
    for back in range(1, steps):
        totals[back:] += depths[:-back]
    totals[: steps - 1] = np.nan
    return totals


def _largest_peaks(totals: Floats, times: Ints, storms: Ints, steps: int) -> Floats:
    """Give the largest peaks of each column, descending, of which no two are of one storm or share a reading.

    The peaks are erased from `totals` as they are found.
    """
    peaks = np.empty((_PEAKS_KEPT, totals.shape[1]))
    for peak in peaks:
        top, peak[:] = totals.argmax(axis=0), totals.max(axis=0)
        totals[(storms[:, None] == storms[top]) | (np.abs(times[:, None] - times[top]) < steps)] = 0
    return peaks


class Reduction:
    """Yearly summaries of one duration, from which each estimator follows for any choice of years.

    Gauges come and go, so a gauge is only ever set against the area in the years that both have. Each counts by its
    Thiessen weight, because the factor multiplies the mean point depth over the area.
    """

    def __init__(
        self,
        rain: ArealRain,
        areal: Floats,
        calendar: Calendar,
        steps: int,
        min_gauges: int,
        of_largest: bool,
    ) -> None:
        """Summarise the totals of `steps` readings in each year that has `min_gauges` complete gauges inside.

        With `of_largest`, the largest depth at the gauges inside stands for the areal one, and they count alike.
        """
        self._rain, self._floor_mm = rain, 0.95 if calendar.step_hours >= 24 else 0.45
        hours = calendar.step_hours * np.arange(len(areal), dtype=np.float64)
        storms = np.cumsum(
            np.isin(np.arange(len(areal)), storm_starts(hours, areal, DRY_HOURS, _WET_MM)), dtype=np.int64
        )
        totals = rolled(np.column_stack([areal, rain.depths]), steps)
        if of_largest:
            totals[:, 0] += np.fmax.reduce(totals[:, 1:][:, rain.inside], axis=1, initial=0) - totals[:, 0]
        usable = ~np.isnan(totals[:, 0]) & calendar.in_season
        self._totals, weights, peaks, kept = [], [], [], []
        for year in np.unique(calendar.years[usable]):
            times = np.flatnonzero(usable & (calendar.years == year))
            own = totals[times]
            complete = (~np.isnan(own[:, 1:])).sum(axis=0) >= _COMPLETE * calendar.steps_per_season
            complete &= (np.nan_to_num(own[:, 1:]).max(axis=0) > 0) & (rain.inside | (not of_largest))
            if (complete & rain.inside).sum() < min_gauges:  # Gauges round a small area show their own spread, not its.
                continue
            weights.append(np.zeros(len(complete)))
            weights[-1][complete] = rain.weights(complete, "mean" if of_largest else "thiessen")[0]
            peaks.append(_largest_peaks(np.nan_to_num(own), times, storms[times], steps))
            self._totals.append(own)
            kept.append(year)
        self.years, self.water_years = len(weights), np.array(kept, np.int64)
        self._weights, self._peaks = np.array(weights), np.array(peaks)

    @property
    def gauges(self) -> int:
        """The number of gauges that have a weight in some year."""
        return int(np.count_nonzero(self._weights.sum(axis=0)))

    def estimate(self, estimator: str, periods: Floats, correlation: str) -> tuple[Floats, Floats]:
        """Give the factors for return periods in years, and their standard errors from resampling years.

        The estimator is "uswb", "nerc", "bell" or "gamma" (Witter 1984, section 3.3.1).
        """
        draws = np.random.default_rng(0).integers(self.years, size=(_RESAMPLES, self.years))
        resampled = np.ma.masked_invalid([self._factors(estimator, drawn, periods, correlation) for drawn in draws])
        factors = self._factors(estimator, np.arange(self.years), periods, correlation)
        return factors, resampled.std(axis=0, ddof=1).filled(np.nan)

    def of_water_years(self, estimator: str, water_years: Ints, periods: Floats, correlation: str) -> Floats:
        """Give the factors from any water years, which may repeat. Years that are not held are passed over."""
        rows = np.searchsorted(self.water_years, water_years[np.isin(water_years, self.water_years)])
        return self._factors(estimator, rows, periods, correlation) if len(rows) else np.full(len(periods), np.nan)

    def _factors(self, estimator: str, years: Ints, periods: Floats, correlation: str) -> Floats:
        """Give one estimator's factors from some rows of the yearly summaries."""
        if estimator == "gamma":
            return self._gamma(years, periods, correlation)
        if estimator == "bell":
            return np.divide(*self._quantiles(years, periods))
        return np.full(len(periods), self._uswb(years) if estimator == "uswb" else self._nerc(years))

    def _uswb(self, years: Ints) -> float:
        """Give the US Weather Bureau's factor: the mean areal annual maximum over the mean of the gauges' own."""
        maxima = self._peaks[years, 0]
        return maxima[:, 0].sum() / np.sum(self._weights[years] * maxima[:, 1:])

    def _nerc(self, years: Ints) -> float:
        """Give NERC's factor: the mean share of its annual maximum that a gauge caught during the areal one."""
        shares = self._shares_at_areal_maximum[years]
        return np.nansum(self._weights[years] * shares) / (np.sum(self._weights[years] * ~np.isnan(shares)) or np.nan)

    def _quantiles(self, years: Ints, periods: Floats) -> Floats:
        """Give the areal and the point depths in mm, from two peaks a year. Bell's factor is their ratio."""
        found, total = np.zeros((2, len(periods))), 0.0
        for gauge, weights in enumerate(self._weights[years].T, 1):
            if len(shared := years[weights > 0]) >= _FEWEST_GAUGE_YEARS:
                total += weights.sum()
                for row, column in enumerate((0, gauge)):
                    largest = np.sort(self._peaks[shared, :, column], axis=None)[-PEAKS_PER_YEAR * len(shared) :]
                    found[row] += weights.sum() * Exponential.fit(largest, len(shared)).quantiles(periods)[0]
        return found / (total or np.nan)

    def _gamma(self, years: Ints, periods: Floats, correlation: str) -> Floats:
        """Give the factors from the gamma distribution of all point rain (Witter 1984, equations 3.33 to 3.38)."""
        counts, (apart_km, chances) = np.bincount(years, minlength=self.years), self._rain.inner_distances
        depth_sums, pair_sums = (np.tensordot(counts, sums, 1) for sums in self._gamma_sums)
        mean_correlation = chances @ gamma.correlation_curve(pair_sums, self._rain.between_km, correlation, apart_km)
        shape, rate = gamma.fit_censored(depth_sums, self._floor_mm)
        return gamma.gamma_factor(shape, rate, np.array(mean_correlation or np.nan), self._quantiles(years, periods)[1])

    @cached_property
    def _shares_at_areal_maximum(self) -> Floats:
        """For each year and gauge, its depth during the areal maximum over its own maximum."""
        caught = np.array([totals[totals[:, 0].argmax(), 1:] for totals in self._totals])
        return caught / np.where(self._weights > 0, self._peaks[:, 0, 1:], np.nan)

    @cached_property
    def _gamma_sums(self) -> tuple[Floats, Floats]:
        """For each year, the sums that the gamma distribution and the correlations are fitted to."""
        points = [totals[:, 1:] for totals in self._totals]
        depth_sums = np.array([gamma.censored_sums(depths, self._floor_mm) for depths in points])
        return np.einsum("ysg,yg->ys", depth_sums, self._weights), np.array(list(map(gamma.pair_sums, points)))
