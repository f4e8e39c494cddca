"""The generalised extreme value distribution. `shape` has Hosking's sign: negative is a heavy tail."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, source_of
from rarerain._statistics.moments.sample import from_expected_maxima

_LARGEST_SHAPE = 50.0


@kernel
def fit_gev(l1: float, l2: float, skew: float, eta: int) -> tuple[float, float, float]:
    """Give the location, scale and shape with exactly these LH-moments (Wang 1997), or NaN if no GEV has them.

    The location and scale are in the unit of l1 and l2. The shape is found by Newton's method.

    The expected largest of m values is M(m) = location + scale (1 - Gamma(1 + k) m^-k) / k. The skewness fixes the
    ratio of two successive increases in M, which depends on the shape k alone.
    """
    ratio = (eta + 2) * (3 * skew / (eta + 3) + 1) / (eta + 4)
    if not (l2 > 0 and 0 < ratio < 1 - 1e-12):
        return math.nan, math.nan, math.nan
    first, second = math.log((eta + 2) / (eta + 1)), math.log((eta + 3) / (eta + 2))
    k = 0.0
    for _ in range(50):
        excess = math.log(second * _exprel(-k * second) / (first * _exprel(k * first) * ratio))
        step = excess / (second * _log_exprel_slope(-k * second) + first * _log_exprel_slope(k * first))
        k += step
        if abs(step) < 1e-9 or k > 2 * _LARGEST_SHAPE:
            break
    if k > _LARGEST_SHAPE:
        return math.nan, math.nan, math.nan
    location, scale = _location_and_scale(l1, l2, k, eta)
    return location, scale, k


@kernel
def unit_gev(cv: float, shape: float) -> tuple[float, float]:
    """Give the location and scale of the GEV that has a mean of 1, this L-CV and this shape."""
    return _location_and_scale(1.0, cv, shape, 0)


def gev_lh_kurtosis(shape: Floats, eta: int) -> Floats:
    """Give the LH-kurtosis l4 / l2 of a GEV, from its expected largest of eta + 1 to eta + 4 values."""
    maxima = (
        gev_quantiles(np.stack([0 * shape, 0 * shape + 1, shape], axis=-1), math.log(eta + r)) for r in range(1, 5)
    )
    _, l2, _, l4 = source_of(from_expected_maxima)(eta, *maxima)
    return l4 / l2


@kernel
def _location_and_scale(l1: float, l2: float, k: float, eta: int) -> tuple[float, float]:
    """Solve l1 = M(eta + 1) and l2 = (eta + 2) (M(eta + 2) - M(eta + 1)) / 2, with M as in `fit_gev`."""
    log_gamma_over_k = math.lgamma(1 + k) / k if abs(k) > 1e-5 else -np.euler_gamma + math.pi**2 / 12 * k
    g, first = log_gamma_over_k - math.log(eta + 1), math.log((eta + 2) / (eta + 1))
    scale = l2 / ((eta + 2) / 2 * math.exp(k * g) * first * _exprel(-k * first))
    return l1 + scale * g * _exprel(k * g), scale


@kernel
def fit_gevs(l1: Floats, l2: Floats, skew: Floats, etas: Ints) -> Floats:
    """Give a row of location, scale and shape for each set of LH-moments, by `fit_gev`."""
    fits = np.empty((len(l1), 3))
    for row in range(len(l1)):
        fits[row, 0], fits[row, 1], fits[row, 2] = fit_gev(l1[row], l2[row], skew[row], etas[row])
    return fits


def gev_quantiles(fits: Floats, variates: Floats | float) -> Floats:
    """Give the quantiles location + scale (1 - exp(-k y)) / k at Gumbel variates y.

    The last axis of `fits` holds the location, the scale and the shape k.
    """
    shape = np.where(fits[..., 2] == 0, 1e-30, fits[..., 2])
    with np.errstate(over="ignore"):
        return fits[..., 0] - fits[..., 1] * np.expm1(-shape * variates) / shape


@inline_kernel
def _exprel(x: float) -> float:
    """Give (exp(x) - 1) / x, which is 1 at x = 0."""
    return math.expm1(x) / x if x else 1.0


@inline_kernel
def _log_exprel_slope(x: float) -> float:
    """Give the derivative of the log of `_exprel`."""
    return -1 / math.expm1(-x) - 1 / x if abs(x) > 1e-4 else 0.5 + x / 12
