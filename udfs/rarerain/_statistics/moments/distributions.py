"""The three-parameter distributions of regional frequency analysis, fitted by L-moments (Hosking and Wallis 1997).

A fit is a row of location, scale and shape, in Hosking's forms. For Pearson III those are the mean, the
standard deviation and the skewness. For the others a negative shape is a heavy tail.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from rarerain._statistics.arrays import Floats
from rarerain._statistics.moments.gev import fit_gevs

# L-moments are integrated over normal scores, where the trapezoidal rule is exact to rounding.
_SCORES = np.arange(-12, 20, 0.1)
_F = special.ndtr(_SCORES)
_WEIGHTS = (
    0.1 * np.exp(-(_SCORES**2) / 2) / np.sqrt(2 * np.pi) * np.array([special.eval_sh_legendre(r, _F) for r in range(4)])
)


class Distribution(NamedTuple):
    """One family of distributions, as its standard quantile, its fit and its L-kurtosis."""

    standard: Callable[[Floats, Floats], Floats]
    """The quantile with location 0 and scale 1, from the shape and the chance of exceedance."""
    fit: Callable[[Floats, Floats, Floats], Floats]
    """From l1, l2 and L-skewness."""
    kurtosis: Callable[[Floats], Floats]
    """From L-skewness."""

    def quantiles(self, fits: Floats, return_period: Floats) -> Floats:
        """Give location + scale x the standard quantile, at the chance of exceedance 1 / T for T in years."""
        with np.errstate(over="ignore"):
            return fits[..., 0] + fits[..., 1] * self.standard(fits[..., 2], 1 / return_period)


def _bend(shape: Floats, y: Floats) -> Floats:
    """Give (1 - exp(-k y)) / k for the shape k, which is y itself at k = 0."""
    return y * special.exprel(-shape * y)


def _pearson(skewness: Floats, chance: Floats) -> Floats:
    """Give the Pearson III quantile with mean 0 and standard deviation 1, at a chance of exceedance."""
    small = np.abs(skewness) < 1e-4
    alpha, z = 4 / np.where(small, 1, skewness) ** 2, -special.ndtri(chance)
    gamma = np.where(skewness > 0, special.gammainccinv(alpha, chance), special.gammaincinv(alpha, chance))
    return np.where(small, z + skewness * (z**2 - 1) / 6, np.sign(skewness) * (gamma - alpha) / np.sqrt(alpha))


def _normal_moments(shape: Floats) -> Floats:
    """Give l1 to l4 of the generalised normal distribution with location 0 and scale 1, by quadrature."""
    return _WEIGHTS @ _bend(shape, _SCORES[:, None])


def _pearson_skew(skewness: Floats) -> Floats:
    """Give the L-skewness of Pearson III, 6 I(1/3; a, 2a) - 3, where a = 4 / skewness^2 and I is the beta ratio."""
    alpha = 4 / np.maximum(skewness, 1e-3) ** 2
    return np.where(skewness < 1e-3, skewness / np.sqrt(12 * np.pi), 6 * special.betainc(alpha, 2 * alpha, 1 / 3) - 3)


def _solve(rising: Callable[[Floats], Floats], target: Floats, highest: float) -> Floats:
    """Find by bisection where an odd, rising function meets each target, or NaN if it does not by `highest`."""
    low, high = np.zeros(len(target)), np.full(len(target), highest)
    reachable = np.abs(target) < rising(high)
    for _ in range(55):
        middle = (low + high) / 2
        over = rising(middle) > np.abs(target)
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return np.where(reachable, np.sign(target) * low, np.nan)


def _fit_gev(l1: Floats, l2: Floats, skew: Floats) -> Floats:
    """Fit the generalised extreme value distribution to L-moments, by `fit_gev` with eta = 0."""
    return fit_gevs(l1.copy(), l2.copy(), skew.copy(), np.zeros(len(l1), np.int64))


def _fit_glo(l1: Floats, l2: Floats, skew: Floats) -> Floats:
    """Fit the generalised logistic distribution, whose shape k is -t3 and whose scale is l2 sin(k pi) / (k pi)."""
    k = np.where(np.abs(skew) < 1 - 1e-12, -skew, np.nan)
    offset = np.where(np.abs(k) < 1e-4, np.pi**2 * k / 6, (1 - np.sinc(k)) / np.where(k == 0, 1, k))
    return np.column_stack([l1 + l2 * offset, l2 * np.sinc(k), k])


def _fit_gno(l1: Floats, l2: Floats, skew: Floats) -> Floats:
    """Fit the generalised normal distribution, by solving for the shape that has the L-skewness."""
    k = -_solve(lambda minus_k: np.divide(*_normal_moments(-minus_k)[[2, 1]]), skew, 5.0)
    mean, spread = _normal_moments(k)[:2]
    return np.column_stack([l1 - l2 * mean / spread, l2 / spread, k])


def _fit_pe3(l1: Floats, l2: Floats, skew: Floats) -> Floats:
    """Fit Pearson III, whose standard deviation is l2 sqrt(pi a) Gamma(a) / Gamma(a + 1/2) for a = 4 / skewness^2."""
    skewness = _solve(_pearson_skew, skew, 40.0)
    alpha = 4 / np.maximum(np.abs(skewness), 1e-5) ** 2
    return np.column_stack([l1 + 0 * skewness, l2 * np.sqrt(np.pi * alpha) / special.poch(alpha, 0.5), skewness])


def _fit_gpa(l1: Floats, l2: Floats, skew: Floats) -> Floats:
    """Fit the generalised Pareto distribution, whose shape k is (1 - 3 t3) / (1 + t3) and scale (1 + k) (2 + k) l2."""
    k = (1 - 3 * skew) / np.where(np.abs(skew) < 1 - 1e-12, 1 + skew, np.nan)
    return np.column_stack([l1 - (2 + k) * l2, (1 + k) * (2 + k) * l2, k])


def _gev_kurtosis(skew: Floats) -> Floats:
    """Give the GEV's L-kurtosis, (5 (1 - 4^-k) - 10 (1 - 3^-k) + 6 (1 - 2^-k)) / (1 - 2^-k), from its L-skewness."""
    k = _fit_gev(skew * 0, skew * 0 + 1, skew)[:, 2]
    two, three, four = (_bend(k, np.log(np.full(len(k), m))) for m in (2, 3, 4))
    return (5 * four - 10 * three + 6 * two) / two


def _gno_kurtosis(skew: Floats) -> Floats:
    """Give the L-kurtosis of the generalised normal distribution from its L-skewness, by quadrature."""
    return np.divide(*_normal_moments(_fit_gno(skew * 0, skew * 0 + 1, skew)[:, 2])[[3, 1]])


def _pe3_kurtosis(skew: Floats) -> Floats:
    """Give the L-kurtosis of Pearson III from its L-skewness, by quadrature."""
    chances = np.minimum(special.ndtr(-_SCORES), 1 - 1e-15)[:, None]
    return np.divide(*(_WEIGHTS @ _pearson(np.abs(_solve(_pearson_skew, skew, 40.0)), chances))[[3, 1]])


DISTRIBUTIONS = {
    "glo": Distribution(lambda k, p: _bend(k, -special.logit(p)), _fit_glo, lambda skew: (1 + 5 * skew**2) / 6),
    "gev": Distribution(lambda k, p: _bend(k, -np.log(-np.log1p(-p))), _fit_gev, _gev_kurtosis),
    "gno": Distribution(lambda k, p: _bend(k, -special.ndtri(p)), _fit_gno, _gno_kurtosis),
    "pe3": Distribution(_pearson, _fit_pe3, _pe3_kurtosis),
    "gpa": Distribution(lambda k, p: _bend(k, -np.log(p)), _fit_gpa, lambda skew: skew * (1 + 5 * skew) / (5 + skew)),
}
