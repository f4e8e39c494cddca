"""The Gumbel scale on which growth curves are drawn."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rarerain._statistics.arrays import Floats

MEDIAN_VARIATE = -math.log(math.log(2))


def gringorten_variates(count: int) -> Floats:
    """Plotting positions of ranks 1 to `count`, ascending (Reed et al. 1999, equations 2 and 3)."""
    return -np.log(-np.log((np.arange(1, count + 1) - 0.44) / (count + 0.12)))


def variate_of(return_period: ArrayLike) -> Floats:
    return -np.log(-np.log1p(-1 / np.asarray(return_period, np.float64)))


def return_period_of(variate: ArrayLike) -> Floats:
    return -1 / np.expm1(-np.exp(-np.asarray(variate, np.float64)))
