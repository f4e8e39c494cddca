"""The Gumbel scale on which growth curves are drawn."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rarerain._statistics.arrays import Floats

MEDIAN_VARIATE = -math.log(math.log(2))


def gringorten_variates(count: int) -> Floats:
    """Give the Gumbel variates of ranks 1 to `count`, ascending (Reed et al. 1999, equations 2 and 3).

    Rank i of N has the probability F = (i - 0.44) / (N + 0.12), and the variate y = -ln(-ln F).
    """
    return -np.log(-np.log((np.arange(1, count + 1) - 0.44) / (count + 0.12)))


def variate_of(return_period: ArrayLike) -> Floats:
    """Give the Gumbel variate y = -ln(-ln(1 - 1 / T)) of a return period of T years."""
    return -np.log(-np.log1p(-1 / np.asarray(return_period, np.float64)))


def return_period_of(variate: ArrayLike) -> Floats:
    """Give the return period in years of a Gumbel variate y, which is 1 / (1 - exp(-exp(-y)))."""
    return -1 / np.expm1(-np.exp(-np.asarray(variate, np.float64)))
