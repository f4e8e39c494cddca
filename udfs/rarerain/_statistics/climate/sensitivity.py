"""How a region's annual maxima have moved with global temperature, and whether they have moved at all.

Tables have a row for each gauge and a column for each year in turn, with NaN where there is no maximum. Neighbours
share storms and one year may lean on the last, so chance is judged from blocks of whole years.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from rarerain._statistics.arrays import Floats

BLOCK_YEARS = 3
# A value this many robust standard deviations from its gauge's median counts as no farther, in case it is a slip.
_FARTHEST = 4
_GAUGE_LEVEL = 0.05


class Sensitivity(NamedTuple):
    """How fast the log of the annual maximum rises with warming, with its standard error and degrees of freedom."""

    slope: float
    """Of the log depth, for each kelvin."""
    standard_error: float
    freedom: float

    def interval(self, level: float) -> tuple[float, float]:
        """Give the slope less and plus Student's t times its standard error, for a confidence level such as 0.9."""
        half = self.standard_error * stdtrit(self.freedom, (1 + level) / 2)
        return self.slope - half, self.slope + half

    @property
    def normal_error(self) -> float:
        """The standard error of the normal distribution that has the same 90% interval."""
        return (self.interval(0.9)[1] - self.slope) / ndtri(0.95)


class Stationarity(NamedTuple):
    """The numbers of gauges with a trend at the 5% level, and the p-value of the trend of the whole region."""

    gauges_rising: int
    gauges_falling: int
    p_value: float


def pooled_slope(depths_mm: Floats, kelvin: Floats, resamples: int, seed: int) -> Sensitivity:
    """Fit ln(depth) = level of the gauge + slope x warming in kelvin, by least squares over all the gauges.

    A gauge is only ever compared with itself, so a wet one that opens late is no trend. The error is the spread over
    resamples of circular blocks of years. Most of the warming lies in a few blocks, which sets Student's degrees of
    freedom (Satterthwaite 1946).
    """
    logs = np.log(depths_mm) - np.nanmedian(np.log(depths_mm), axis=1, keepdims=True)
    farthest = _FARTHEST * 1.4826 * np.nanmedian(np.abs(logs))
    held, rain, warmth = ~np.isnan(logs), _centred(np.clip(logs, -farthest, farthest)), _centred(kelvin + 0 * logs)
    count = len(kelvin)
    starts = np.random.default_rng(seed).integers(count, size=(resamples, -(-count // BLOCK_YEARS), 1))
    drawn = (starts + np.arange(BLOCK_YEARS)).reshape(resamples, BLOCK_YEARS * starts.shape[1])[:, :count] % count
    times = np.array([np.ones(count), *(np.bincount(years, minlength=count) for years in drawn)])
    years, warmth_sums, rain_sums = np.maximum(times @ held.T, 1), times @ warmth.T, times @ rain.T
    covariance = times @ (warmth * rain).sum(axis=0) - (warmth_sums * rain_sums / years).sum(axis=1)
    variance = times @ (warmth**2).sum(axis=0) - (warmth_sums**2 / years).sum(axis=1)
    slopes = covariance / np.maximum(variance, 1e-12)
    leverage = _by_block((warmth**2).sum(axis=0))
    freedom = max(leverage.sum() ** 2 / max((leverage**2).sum(), 1e-300) - 1, 2)
    return Sensitivity(slopes[0], slopes[1:].std() if resamples else np.nan, freedom)


def stationarity(depths_mm: Floats, resamples: int, seed: int) -> Stationarity:
    """Apply Mann and Kendall's test at each gauge, and our own test of all their rank trends together.

    In a stable climate, a block of years is as likely to push the region's trend up as down. So the p-value is the
    share of random changes of the blocks' signs that give a trend as strong.
    """
    lengths, scores = np.count_nonzero(~np.isnan(depths_mm), axis=1), np.zeros(depths_mm.shape)
    kendall = np.zeros(len(lengths))
    for lag in range(1, depths_mm.shape[1]):
        signs = np.nan_to_num(np.sign(depths_mm[:, lag:] - depths_mm[:, :-lag]))
        kendall += signs.sum(axis=1)
        scores[:, lag:] += signs  # Twice each value's rank, less the mean rank.
        scores[:, :-lag] -= signs
    z = (kendall - np.sign(kendall)) / np.sqrt(lengths * (lengths - 1) * (2 * lengths + 5) / 18)
    stands_out = 2 * ndtr(-np.abs(z)) < _GAUGE_LEVEL
    pushes = scores / lengths[:, None] * _centred(np.arange(depths_mm.shape[1]) + 0 * depths_mm)
    # Ranks are taken within each gauge, which leaves a block of L of its n years only 1 - L / n of its variance.
    blocks = _by_block((pushes / np.sqrt(1 - BLOCK_YEARS / lengths[:, None])).sum(axis=0))
    flipped = np.random.default_rng(seed).choice([-1, 1], (resamples, len(blocks))) @ blocks
    p_value = (1 + np.count_nonzero(np.abs(flipped) >= abs(pushes.sum()))) / (1 + resamples)
    return Stationarity(int((stands_out & (z > 0)).sum()), int((stands_out & (z < 0)).sum()), p_value)


def _centred(table: Floats) -> Floats:
    """Subtract each gauge's mean, and put 0 where there is no value."""
    return np.nan_to_num(table - np.nanmean(table, axis=1, keepdims=True))


def _by_block(by_year: Floats) -> Floats:
    """Sum yearly values in blocks of three years, counted back from the last."""
    return np.add.reduceat(by_year[::-1], np.arange(0, len(by_year), BLOCK_YEARS))
