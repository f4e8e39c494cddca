"""Resampling whole years, which keeps the dependence between gauges and between durations."""

from statistics import NormalDist

import numpy as np

from rarerain._statistics.arrays import Floats, Ints

_LEAST_SHARE_FITTED = 0.8

# A rare depth rests on the stormiest few years, so its resampled spread is itself uncertain. Taking one
# year in eight as a degree of freedom gives about the stated coverage in simulation.
_YEARS_PER_DEGREE_OF_FREEDOM = 8
_FEWEST_DEGREES_OF_FREEDOM = 4


def balanced_resamples(count: int, resamples: int, random: np.random.Generator) -> Ints:
    """Draw `resamples` rows of `count` items each, in which every item turns up exactly `resamples` times in all."""
    return np.sort(random.permutation(np.tile(np.arange(count), resamples)).reshape(resamples, count), axis=1)


def normal_scores(count: int, random: np.random.Generator) -> Floats:
    """Give the standard normal quantiles of (i - 0.5) / count, for i from 1 to `count`, in a random order."""
    return random.permutation([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def half_width(errors: Floats, years: Ints | Floats, level: float) -> Floats:
    """Give half the width of an interval round an estimate, from its resamples' errors down the first axis.

    It is in the unit of the errors, and is NaN if more than a fifth of the resamples have none. The method is our own.

    Percentiles would be too narrow, above all on the high side, since no resample can hold a storm larger than those
    seen. So this is Student's t times the root mean square error, which counts bias too.
    """
    from scipy.special import stdtrit

    counts = np.count_nonzero(~np.isnan(errors), axis=0)
    mean_squares = np.nansum(errors**2, axis=0) / np.where(counts >= _LEAST_SHARE_FITTED * len(errors), counts, np.nan)
    freedom = np.maximum(years / _YEARS_PER_DEGREE_OF_FREEDOM, _FEWEST_DEGREES_OF_FREEDOM)
    return stdtrit(freedom, (1 + level) / 2) * np.sqrt(mean_squares)


def central_interval(samples: Floats, level: float) -> Floats:
    """Give the bounds of the central share `level` of the samples down the first axis, passing over NaN.

    The quantile of probability p lies at rank p (n + 1) among n samples.
    """
    ordered, counts = np.sort(samples, axis=0), np.count_nonzero(~np.isnan(samples), axis=0)
    ranks = np.clip(np.multiply.outer([1 - level, 1 + level], (counts + 1) / 2) - 1, 0, np.maximum(counts - 1, 0))
    below, above = (
        np.take_along_axis(ordered, rounded(ranks).astype(np.int64), axis=0) for rounded in (np.floor, np.ceil)
    )
    return below + (above - below) * (ranks % 1)
