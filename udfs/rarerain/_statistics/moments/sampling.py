"""The sampling covariance of gauges' LH-moment ratios, which share errors because they share storms."""

from functools import cache

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import vector_kernel
from rarerain._statistics.elementary import exp
from rarerain._statistics.moments.gev import gev_quantiles
from rarerain._statistics.moments.sample import row_moments

_RANGES_KM = np.geomspace(5, 1000, 24)
_TYPICAL_YEARS = 60


def unit_variances(gev: Floats, eta: int) -> Floats:
    """Give the sampling variances of LH-CV and LH-skewness under a GEV, times the record length.

    They come from 300 simulated records of 60 years.
    """
    moments = row_moments(gev_quantiles(gev, _gumbel_samples()), np.full(len(_gumbel_samples()), _TYPICAL_YEARS), eta)
    return _TYPICAL_YEARS * np.var(moments[:, 1:3] / moments[:, :2], axis=0)


def anomalies(depths_mm: Floats) -> Floats:
    """Scale each record to a mean of 0 and a variance of 1, and put 0 where it has no value."""
    centred = depths_mm - np.nanmean(depths_mm, axis=1, keepdims=True)
    return np.nan_to_num(centred / np.maximum(np.sqrt(np.nanmean(centred**2, axis=1, keepdims=True)), 1e-300))


def ratio_correlations(depths_mm: Floats, scores: Floats, distances_km: Floats, lengths: Ints) -> Floats:
    """Give the covariances between gauges of LH-CV and of LH-skewness, over the unit variances (our reading).

    The correlation of maxima is smoothed as an exponential of distance. Estimates of a second moment share about its
    square, and of a third its cube, in the years that they have in common.
    """
    reported = (~np.isnan(depths_mm)).astype(np.float64)
    concurrent = reported @ reported.T
    pairs = np.tri(len(lengths), k=-1, dtype=np.bool_)
    height, range_km = _fit_correlation(distances_km[pairs], (scores @ scores.T)[pairs], concurrent[pairs])
    correlations = height * np.exp(-distances_km / range_km)
    np.fill_diagonal(correlations, 1)
    shared = correlations**2 * concurrent / np.outer(lengths, lengths)
    return np.array([shared, shared * correlations])


@vector_kernel
def _fit_correlation(distances_km: Floats, products: Floats, concurrent: Floats) -> tuple[float, float]:
    """Fit height x exp(-d / range) to the pairs' correlations, weighted by shared years. The range is in km."""
    best, most_explained = (0.0, _RANGES_KM[0]), 0.0
    for range_km in _RANGES_KM:
        cross = square = 0.0
        for pair in range(len(distances_km)):
            shape = exp(max(distances_km[pair] * (-1 / range_km), -300.0))  # Its square must not underflow.
            cross += shape * products[pair]
            square += shape * shape * concurrent[pair]
        height = min(max(cross / max(square, 1e-300), 0.0), 0.99)
        if height * (2 * cross - height * square) > most_explained:
            best, most_explained = (height, range_km), height * (2 * cross - height * square)
    return best


@cache
def _gumbel_samples() -> Floats:
    """Give 300 sorted samples of the standard Gumbel distribution, which are the same every time."""
    return np.sort(np.random.default_rng(0).gumbel(size=(300, _TYPICAL_YEARS)), axis=1)
