"""Variogram models, and their fit to a sample variogram (Witter 1984, equations 2.25 and 2.26)."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import exp


class Variogram(NamedTuple):
    """gamma(h) = nugget + sill (1 - exp(-h / range_km)) + slope h, for h in km above zero."""

    nugget: float
    sill: float
    range_km: float
    slope: float


@inline_kernel
def continuous_part(model: Variogram, distance_km: float) -> float:
    """Give the semivariance at a distance, less the nugget."""
    return model.sill * (1 - exp(-distance_km / model.range_km)) + model.slope * distance_km


@vector_kernel
def to_semivariances(model: Variogram, distances_km: Floats) -> None:
    """Replace distances by the continuous part of their semivariances."""
    for i in range(len(distances_km)):
        distances_km[i] = continuous_part(model, distances_km[i])


@kernel
def fit_line(x: Floats, y: Floats, weights: Floats, most_intercept: float = math.inf) -> tuple[float, float, float]:
    """Give the intercept, slope and weighted sum of squares of the best line that has neither below zero."""
    w = wx = wy = wxx = wxy = wyy = 0.0
    for i, weight in enumerate(weights):
        w += weight
        wx, wy = wx + weight * x[i], wy + weight * y[i]
        wxx, wxy, wyy = wxx + weight * x[i] ** 2, wxy + weight * x[i] * y[i], wyy + weight * y[i] ** 2
    spread = w * wxx - wx**2
    slope = (w * wxy - wx * wy) / spread if spread > 1e-12 * w * wxx else 0.0
    intercept = (wy - slope * wx) / w
    if slope <= 0:
        intercept, slope = max(wy / w, 0.0), 0.0
    elif intercept < 0:
        intercept, slope = 0.0, max(wxy / wxx, 0.0)
    if intercept > most_intercept:
        intercept, slope = most_intercept, max((wxy - most_intercept * wx) / max(wxx, 1e-300), 0.0)
    fitted_squares = intercept**2 * w + 2 * intercept * slope * wx + slope**2 * wxx
    return intercept, slope, wyy - 2 * (intercept * wy + slope * wxy) + fitted_squares


@kernel
def fit_at_range(
    lags_km: Floats, semivariances: Floats, weights: Floats, range_km: float, most_nugget: float
) -> tuple[float, float, float]:
    """Give the nugget, sill and weighted sum of squares of the best exponential variogram of a given range."""
    shapes = np.empty(len(lags_km))
    for lag in range(len(shapes)):
        shapes[lag] = 1 - exp(-lags_km[lag] / range_km)
    return fit_line(shapes, semivariances, weights, most_nugget)


@kernel
def fit_exponential(
    lags_km: Floats, semivariances: Floats, weights: Floats, low_km: float, high_km: float
) -> Variogram:
    """Fit equation 2.26b by weighted least squares, seeking the range between two bounds on ever finer grids."""
    best, least = Variogram(0.0, 0.0, high_km, 0.0), np.inf
    low, high = math.log(low_km), math.log(high_km)
    centre, step = (low + high) / 2, (high - low) / 6
    for refinement in range(4):
        for offset in range(-3, 4):
            log_range = centre + offset * step
            if refinement and (offset % 3 == 0 or not low <= log_range <= high):
                continue
            range_km = exp(log_range)
            nugget, sill, squares = fit_at_range(lags_km, semivariances, weights, range_km, math.inf)
            if squares < least:
                best, least = Variogram(nugget, sill, range_km, 0.0), squares
        centre, step = math.log(best.range_km), step / 3
    return best
