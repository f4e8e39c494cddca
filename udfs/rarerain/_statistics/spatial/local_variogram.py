"""The variogram of the gauges round a place. It changes smoothly as the place moves and their weights fade."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel, vector_kernel
from rarerain._statistics.elementary import exp
from rarerain._statistics.spatial.variogram import Variogram, fit_at_range

_LAG_CLASSES = 8
_RANGES_TRIED = 7

# Each class of lags starts with this much of an average pair. A line could otherwise leap to a class's first pair,
# however slight its weight.
_PAIRS_TO_START = 0.1

# A few gauges cannot show their own variogram. They lean on one in which log values 100 km apart differ
# by about a fifth, with the weight of three gauges.
_USUAL_SLOPE = 2e-4
_USUAL_GAUGES = 3


@kernel
def local_variogram(
    between_km: Floats, values: Floats, noise: Floats, presence: Floats, diameter_km: float, most_nugget: float
) -> Variogram:
    """Fit an exponential variogram with a nugget (Witter 1984, equation 2.26b) by weighted least squares.

    A pair counts by its gauges' presence, and their sampling variances, `noise`, are taken out. With few gauges the
    result leans on a usual linear variogram. The weighting is our own.
    """
    lags_km, semivariances, weights = np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES)
    _sum_by_lag(between_km, values, noise, presence, diameter_km, lags_km, semivariances, weights)
    if not weights.sum() > 0:
        return Variogram(0.0, 0.0, 2 + 2 * diameter_km, _USUAL_SLOPE)
    mean_km, mean_semivariance = lags_km.sum() / weights.sum(), semivariances.sum() / weights.sum()
    for lag in range(_LAG_CLASSES):
        centre_km, pairs = diameter_km * ((lag + 0.5) / _LAG_CLASSES) ** 2, weights[lag] + _PAIRS_TO_START
        average = mean_semivariance * math.sqrt((centre_km + 1) / (mean_km + 1))
        lags_km[lag] = (lags_km[lag] + _PAIRS_TO_START * centre_km) / pairs
        semivariances[lag] = (semivariances[lag] + _PAIRS_TO_START * average) / pairs
        weights[lag] = pairs / (lags_km[lag] + 1 + diameter_km / 20) ** 2  # Short lags decide the kriging weights.
    range_km = _likely_range(lags_km, semivariances, weights, 1 + diameter_km / 40, 2 + 2 * diameter_km, most_nugget)
    nugget, sill, _ = fit_at_range(lags_km, semivariances, weights, range_km, most_nugget)
    usual = _USUAL_GAUGES / (_USUAL_GAUGES + max(presence.sum() - 1, 0.0))
    return Variogram((1 - usual) * nugget, (1 - usual) * sill, range_km, usual * _USUAL_SLOPE)


@kernel
def _likely_range(
    lags_km: Floats, semivariances: Floats, weights: Floats, low_km: float, high_km: float, most_nugget: float
) -> float:
    """Give the geometric mean in km of the ranges tried, each weighted by its likelihood.

    The best alone would leap from one to another.
    """
    scale = 1e-100
    for lag in range(_LAG_CLASSES):
        scale += weights[lag] * semivariances[lag] ** 2
    total = likelihoods = 0.0
    for step in range(_RANGES_TRIED):
        log_range = math.log(low_km) + math.log(high_km / low_km) * step / (_RANGES_TRIED - 1)
        squares = fit_at_range(lags_km, semivariances, weights, exp(log_range), most_nugget)[2]
        likelihood = (squares / scale + 1e-3) ** -3  # Eight classes and two coefficients leave six degrees of freedom.
        total, likelihoods = total + likelihood * log_range, likelihoods + likelihood
    return exp(total / likelihoods)


@vector_kernel
def _sum_by_lag(
    between_km: Floats,
    values: Floats,
    noise: Floats,
    presence: Floats,
    diameter_km: float,
    lags: Floats,
    sums: Floats,
    pairs: Floats,
) -> None:
    """Sum distances and semivariances, less sampling error. Each pair is shared between the two nearest classes."""
    scale = _LAG_CLASSES**2 / diameter_km
    for row in range(len(values)):
        for column in range(row):
            distance, weight = between_km[row, column], presence[row] * presence[column]
            semivariance = ((values[row] - values[column]) ** 2 - noise[row] - noise[column]) / 2
            position = min(max(math.sqrt(distance * scale) - 0.5, 0.0), _LAG_CLASSES - 1.0)
            lag = min(int(position), _LAG_CLASSES - 2)
            upper = weight * (position - lag)
            for at, share in ((lag, weight - upper), (lag + 1, upper)):
                lags[at] += share * distance
                sums[at] += share * semivariance
                pairs[at] += share
