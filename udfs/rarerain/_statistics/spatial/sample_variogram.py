"""Sample variograms of values at gauges, and the models fitted to them (Witter 1984, section 2.4)."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel
from rarerain._statistics.spatial.sphere import distances_km
from rarerain._statistics.spatial.variogram import Variogram, fit_exponential, fit_line

MODELS = ("exponential", "linear")


class Sample(NamedTuple):
    """A sample variogram: the mean distance, the semivariance and the number of pairs in each class that has any."""

    distance_km: Floats
    semivariance: Floats
    pairs: Floats


def sample_variogram(
    vectors: Floats, values: Floats, realisations: Floats, lags: int, max_km: float, direction: float, tolerance: float
) -> Sample:
    """Give half the mean squared difference of the pairs in each of `lags` classes (Witter 1984, equation 2.25).

    Pairs are formed within each realisation, whose rows must be together. Only those within `tolerance` degrees of
    `direction`, clockwise from north, are counted. A `direction` of NaN takes them all.
    """
    edges = np.append(np.flatnonzero(np.diff(realisations, prepend=np.nan) != 0), len(values))
    sums = np.zeros((3, lags))
    for first, last in pairwise(edges):
        own = slice(first, last)
        axes, limit = np.ascontiguousarray(vectors[own].T), math.cos(math.radians(tolerance))
        _add_pairs(axes, values[own].copy(), max_km, math.radians(direction), limit, sums)
    distances, squares, pairs = sums[:, sums[2] > 0]
    return Sample(distances / pairs, squares / pairs / 2, pairs)


def usual_reach_km(vectors: Floats) -> float:
    """Give about half the width of the network, beyond which a sample variogram says little."""
    axes, away = np.ascontiguousarray(vectors.T), np.zeros(len(vectors))
    for _ in range(2):
        distances_km(vectors[away.argmax()].copy(), axes, len(away), away)
    return max(float(away.max()) / 2, 1e-3)


def fit_variogram(sample: Sample, model: str) -> Variogram:
    """Fit the linear or the exponential model (Witter 1984, equations 2.26a and 2.26b) by least squares.

    A class weighs by its pairs over its squared distance, since short lags decide kriging weights.
    """
    lags_km, semivariances = (np.ascontiguousarray(column) for column in sample[:2])
    weights = sample.pairs / (lags_km + lags_km.max() / 20) ** 2
    if model == "linear":
        nugget, slope, _ = fit_line(lags_km, semivariances, weights)
        return Variogram(nugget, 0.0, 1.0, slope)
    return fit_exponential(lags_km, semivariances, weights, lags_km.max() / 50, 3 * lags_km.max())


@kernel
def _add_pairs(axes: Floats, values: Floats, max_km: float, direction: float, limit: float, sums: Floats) -> None:
    """Add each pair's distance, squared difference and count to its class in `sums`. `direction` is in radians."""
    apart, lags, own = np.empty(len(values)), sums.shape[1], np.empty(3)
    for i in range(len(values)):
        for axis in range(3):
            own[axis] = axes[axis, i]
        distances_km(own, axes, i, apart)
        for j in range(i):
            if apart[j] > max_km:
                continue
            if not math.isnan(direction):  # The bearing is taken halfway between the two.
                x, y = own[0] + axes[0, j], own[1] + axes[1, j]
                east = (x * (own[1] - axes[1, j]) - y * (own[0] - axes[0, j])) / 2
                north = own[2] - axes[2, j]
                if abs(east * math.sin(direction) + north * math.cos(direction)) < limit * math.hypot(east, north):
                    continue
            lag = min(int(apart[j] / max_km * lags), lags - 1)
            sums[0, lag] += apart[j]
            sums[1, lag] += (values[i] - values[j]) ** 2
            sums[2, lag] += 1
