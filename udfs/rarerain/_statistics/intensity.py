"""The intensity-duration formula I = a / (D + b)^n (Witter 1984, equation 2.46)."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from rarerain._statistics.arrays import Floats


class Formula(NamedTuple):
    """The coefficients of I = a / (D + b)^n, for I in mm an hour and D and b in hours, and the worst misfit."""

    a: float
    b: float
    n: float
    largest_error_percent: float


def fit_formula(hours: Floats, depths_mm: Floats) -> Formula:
    """Fit equation 2.46 of Witter (1984) by least squares in log intensity, with b from 0 to the longest duration."""
    log_intensity = np.log(depths_mm / hours)

    def line(b: float) -> tuple[Floats, Floats]:
        """Give ln a and n for one value of b, and the errors in log intensity."""
        design = np.column_stack([np.ones(len(hours)), -np.log(hours + b)])
        coefficients = np.linalg.lstsq(design, log_intensity)[0]
        return coefficients, design @ coefficients - log_intensity

    def squares(b: float) -> float:
        """Give the sum of squared errors for one value of b."""
        return np.sum(line(b)[1] ** 2)

    trials = np.append(0, np.geomspace(hours.min() / 100, hours.max(), 40))
    best = int(np.argmin(list(map(squares, trials))))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    b = minimize_scalar(squares, bounds=bounds, options={"xatol": 1e-10}).x
    (log_a, n), errors = line(b)
    return Formula(np.exp(log_a), b, n, 100 * np.abs(np.expm1(errors)).max())
