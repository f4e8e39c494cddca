"""The four-parameter kappa distribution, from which homogeneous regions are simulated (Hosking and Wallis 1997)."""

from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import least_squares
from scipy.special import exprel, gammaln

from rarerain._statistics.arrays import Floats

_NEAR_ZERO = 2e-3


class Kappa(NamedTuple):
    """A kappa distribution with a mean of 1. h = -1 is the generalised logistic, 0 the GEV and 1 the Pareto."""

    location: float
    scale: float
    k: float
    h: float

    @classmethod
    def fit(cls, cv: float, skew: float, kurtosis: float) -> Self | None:
        """Give the kappa distribution with this L-CV, L-skewness and L-kurtosis.

        Where the kurtosis is above that of the generalised logistic, that distribution is given. Where it is too low
        for any kappa, the result is None.
        """
        k, h = -skew, -1.0
        if kurtosis < (1 + 5 * skew**2) / 6:
            solutions = (
                least_squares(
                    lambda shapes: _moments(*shapes)[2:] - [skew, kurtosis],
                    (0.01, start),
                    bounds=((-0.99, -1), (20, 20)),
                    jac="3-point",
                    xtol=1e-12,
                    ftol=1e-14,
                    gtol=1e-14,
                )
                for start in (0.01, 1.0, -0.7)
            )
            solved = next((solution.x for solution in solutions if solution.cost < 1e-12), None)
            if solved is None:
                return None
            k, h = solved
        mean, spread = _moments(k, h)[:2]
        return cls(1 - cv * mean / spread, cv / spread, k, h) if spread > 0 else None

    def quantiles(self, probabilities: Floats) -> Floats:
        """Give location + scale (1 - ((1 - F^h) / h)^k) / k, at probabilities F of not being passed."""
        log_f = np.log(probabilities)
        y = -np.log(-log_f * exprel(self.h * log_f))
        return self.location + self.scale * y * exprel(-self.k * y)


def _moments(k: float, h: float) -> Floats:
    """Give l1, l2, L-skewness and L-kurtosis for location 0 and scale 1, from the expected largest of 1 to 4 values."""
    if abs(k) < _NEAR_ZERO:
        return _across_zero(k, _moments(-_NEAR_ZERO, h), _moments(_NEAR_ZERO, h))
    if abs(h) < _NEAR_ZERO:
        return _across_zero(h, _moments(k, -_NEAR_ZERO), _moments(k, _NEAR_ZERO))
    r = np.arange(1, 5)
    if h * k <= -1 and h < 0:
        return np.array([0, 0, -10, 10.0])
    tail = gammaln(r / h) - gammaln(1 + k + r / h) if h > 0 else gammaln(-k - r / h) - gammaln(1 - r / h)
    m1, m2, m3, m4 = -np.expm1(np.log(r) + gammaln(1 + k) - (1 + k) * np.log(abs(h)) + tail) / k
    with np.errstate(all="ignore"):
        ratios = np.array([2 * m3 - 3 * m2 + m1, 5 * m4 - 10 * m3 + 6 * m2 - m1]) / (m2 - m1)
    return np.array([m1, m2 - m1, *np.nan_to_num(ratios, nan=10, posinf=10, neginf=-10)])


def _across_zero(shape: float, below: Floats, above: Floats) -> Floats:
    """Interpolate the moments where a shape is nearly zero, since the formulas cancel to noise there."""
    return below + (above - below) * (shape / _NEAR_ZERO + 1) / 2
