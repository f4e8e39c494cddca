"""Three tests that a yearly series is independent draws from one normal distribution (Witter 1984, section 2.3)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, betaincinv, ndtri

from rarerain._statistics.arrays import Floats

FEWEST_VALUES = 8
_SINGLE_LEVELS = np.array([1e-14, 1e-9, 1e-6, 1e-4, 1e-3, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5])
_STRATA = 50


class Homogeneity(NamedTuple):
    """Three statistics with no unit and their p-values, with one element for each series.

    `q` is von Neumann's ratio (Witter 1984, equation 2.12), `t` is Student's statistic for a linear trend (2.13), and
    `m` is the largest weighted partial sum (2.18). `change_after` is the last year before the likeliest step.
    """

    q: Floats
    t: Floats
    m: Floats
    change_after: Floats
    p_q: Floats
    p_t: Floats
    p_m: Floats


def homogeneity(values: Floats, years: Floats) -> Homogeneity:
    """Test series of one length, which have a row each and are in order of year. A constant one gives NaN.

    The p-value of Q is for low values, which a trend or a step brings. The other two are two-sided.
    """
    count, deviations, times = values.shape[1], _unit_deviations(values), _unit_deviations(years)
    q = np.sum(np.diff(deviations) ** 2, axis=1)
    # Q lies between 0 and 4, and a beta distribution with its variance is very close to its own.
    shape = ((count**2 - 1) / (count - 2) - 1) / 2
    trend, steps = np.sum(deviations * times, axis=1), np.abs(weighted_partial_sums(values))
    m = steps.max(axis=1)
    return Homogeneity(
        q=q,
        t=trend * np.sqrt((count - 2) / np.maximum(1 - trend**2, 1e-16)),
        m=m,
        change_after=years[np.arange(len(m)), steps.argmax(axis=1)] + 0 * m,
        p_q=betainc(shape, shape, q / 4),
        p_t=_correlation_p(trend, count),
        p_m=_largest_step_p(m, count),
    )


def weighted_partial_sums(values: Floats) -> Floats:
    """Give each row's weighted rescaled adjusted partial sums (Witter 1984, equations 2.14 to 2.16).

    The standard deviation has the divisor n. Each sum is then the correlation of the series with a step down after that
    value.
    """
    count = values.shape[1]
    before = np.arange(1, count)
    return np.cumsum(_unit_deviations(values), axis=1)[:, :-1] * np.sqrt(count / (before * (count - before)))


def critical_step(count: int, level: float) -> float:
    """Give the value of M that a homogeneous series of `count` years passes with the chance `level`."""
    sizes = np.linspace(1, 0, 2001)
    return float(np.interp(level, _largest_step_p(sizes, count), sizes))


def normal_scores_of_ranks(values: Floats) -> Floats:
    """Replace the value of rank r in a row of n by the standard normal quantile of r / (n + 1).

    Ties share their mean rank. The tests then hold for a skewed distribution too.
    """
    order = np.argsort(values, axis=1)
    ascending, positions = np.take_along_axis(values, order, 1), np.arange(values.shape[1])
    first = np.maximum.accumulate(np.where(np.diff(ascending, prepend=-np.inf) > 0, positions, 0), axis=1)
    ends = np.where(np.diff(ascending, append=np.inf) > 0, positions, len(positions))
    last, scores = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1], np.empty(values.shape)
    np.put_along_axis(scores, order, ndtri(((first + last) / 2 + 1) / (len(positions) + 1)), 1)
    return scores


def _unit_deviations(values: Floats) -> Floats:
    """Centre each row and scale it to a length of 1. A constant row becomes NaN."""
    deviations = values - values.mean(axis=1, keepdims=True)
    varies = np.ptp(values, axis=1, keepdims=True) > 0
    return deviations / np.where(varies, np.linalg.norm(deviations, axis=1, keepdims=True), np.nan)


def _correlation_p(correlation: Floats, count: int) -> Floats:
    """Give the two-sided p-value of a correlation among `count` independent normal pairs."""
    return betainc(count / 2 - 1, 0.5, np.maximum(1 - correlation**2, 0))


def _largest_step_p(m: Floats, count: int) -> Floats:
    """Give the p-value of M, as that of one named step times its multiplicity. The method is our own."""
    single = _correlation_p(m, count)
    factors = np.interp(np.log(single + 1e-300), np.log([*_SINGLE_LEVELS, 1]), _log_multiplicities(count))
    return np.minimum(single * np.exp(factors), 1)


@lru_cache(maxsize=512)
def _log_multiplicities(count: int) -> Floats:
    """Give the log of how much likelier it is that some step passes each level than that one named step does.

    Each simulated series is made to pass at one random step, and counts as one over the number of steps at which it
    passes. That is as exact, to about 3%, for a p-value of 1e-9 as for one of 0.05.
    """
    draws, random = _STRATA * int(np.clip(8000 // count, 4, 40)), np.random.default_rng(count)
    forced = random.permutation(np.arange(draws) * (count - 1) // draws)
    with_step = weighted_partial_sums((np.arange(count) <= forced[:, None]).astype(float))
    free = weighted_partial_sums(random.standard_normal((draws, count)))
    along = free[np.arange(draws), forced, None]
    across, chances = (free - along * with_step) / np.sqrt(1 - along**2), []
    for level in _SINGLE_LEVELS:
        rest = betaincinv(count / 2 - 1, 0.5, level * np.append((np.arange(_STRATA) + 0.5) / _STRATA, 1))
        tail = np.tile(rest[:-1], draws // _STRATA)[:, None]
        passes = np.abs(np.sqrt(1 - tail) * with_step + np.sqrt(tail) * across) >= np.sqrt(1 - rest[-1])
        chances.append(level * (count - 1) * np.mean(1 / np.maximum(passes.sum(axis=1), 1)))
    return np.log([*np.minimum(np.maximum.accumulate(chances), 1) / _SINGLE_LEVELS, 1])
