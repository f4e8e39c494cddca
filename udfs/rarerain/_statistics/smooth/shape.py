"""The spread and skewness of the maxima at a place, as beliefs that each ring of gauges sharpens.

The state is the log of the L-CV, and the L-skewness. It starts from what is usual the world over, and a Kalman
filter carries it inwards. Before each ring it is allowed to wander, since a smaller area can differ from a larger.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.smooth.rings import RINGS, Rings


class Belief(NamedTuple):
    """The means, variances and covariance of the log L-CV and the L-skewness, as arrays of one shape or as numbers."""

    log_cv: Floats
    skew: Floats
    cv_variance: Floats
    covariance: Floats
    skew_variance: Floats


def _spread(log_cv: float, skew: float, correlation: float) -> Floats:
    """Turn two standard deviations and their correlation into a variance, a covariance and a variance."""
    return np.array([log_cv**2, correlation * log_cv * skew, skew**2])


class _Climate(NamedTuple):
    """A kind of climate: how common it is, its usual state, how far regions stray from that, and one year's errors."""

    chance: float
    cv: float
    skew: float
    spread: Floats
    sampling: Floats


# Most regions are much alike. Some have heavier tails, as where hurricanes strike, and enough data can show it.
CLIMATES = (
    _Climate(0.7, 0.205, 0.23, _spread(0.14, 0.035, 0.5), _spread(0.83, 0.56, 0.6)),
    _Climate(0.3, 0.24, 0.32, _spread(0.18, 0.06, 0.7), _spread(1.0, 0.68, 0.76)),
)
# How far the place differs from the first ring, and the area of each ring from that of the next.
STEPS = np.array(
    [
        _spread(log_cv, skew, 0.4)
        for log_cv, skew in ((0.02, 0.004), (0.025, 0.005), (0.035, 0.007), (0.04, 0.008), (0.04, 0.008))
    ]
)
# How far two durations differ, for each unit of the log of their ratio.
BETWEEN_DURATIONS = _spread(0.07, 0.02, 0.4)

_LEAST_WORTH = 1e-6


def filter_inwards(rings: Rings) -> Belief:
    """Give the belief at each place, as the mixture of the kinds of climate by their posterior chances.

    The model and its constants are our own.
    """
    beliefs, log_weights = zip(*(_filtered(rings, climate) for climate in CLIMATES), strict=True)
    weights = np.exp(log_weights - np.max(log_weights, axis=0))
    return _mixture(np.array(beliefs), weights / weights.sum(axis=0))


def ring_gains(rings: Rings) -> Floats:
    """Give the change in one place's log L-CV for each unit of a small change in that of each ring."""
    step = 1e-4
    nudged = Rings(*(np.repeat(column, RINGS + 1, axis=0) for column in rings))
    factors = np.exp(step * np.eye(RINGS + 1, RINGS))
    log_cv = filter_inwards(nudged._replace(second=nudged.second * factors, third=nudged.third * factors)).log_cv
    return (log_cv[:-1] - log_cv[-1]) / step


def share_between_durations(beliefs: Belief, worth: Floats, minutes: Floats) -> Belief:
    """Let each duration learn from the others, by their precision and nearness. Columns are durations.

    The result is a weighted mean, since durations share their storms and are no independent evidence.
    """
    apart = np.abs(np.log(minutes[:, None] / minutes))
    # A duration with no gauges here holds only the usual values, which the others have already been drawn towards.
    informed = np.where(apart > 0, (worth / (worth + 50))[:, None, :], 1.0)
    means, variances = [], []
    for mean, variance, step in zip(beliefs[:2], beliefs[2::2], BETWEEN_DURATIONS[::2], strict=True):
        doubts = variance[:, None, :] + step * apart
        weights = informed / doubts**2
        weights /= weights.sum(axis=2, keepdims=True)
        means.append((weights * mean[:, None, :]).sum(axis=2))
        variances.append(np.minimum((weights * doubts).sum(axis=2), variance))
    shrunk = np.sqrt(variances[0] * variances[1] / (beliefs.cv_variance * beliefs.skew_variance))
    return Belief(means[0], means[1], variances[0], beliefs.covariance * shrunk, variances[1])


def _filtered(rings: Rings, climate: _Climate) -> tuple[Belief, Floats]:
    """Give the belief if the climate is of one kind, and the log of the joint chance of that kind and the rings.

    With P the doubt so far, R the error of a ring and v its miss, each ring moves the state by P (P + R)^-1 v and takes
    P (P + R)^-1 P from the doubt. A ring that holds a share s < 1 of an independent gauge has its likelihood raised to
    the power s, so an empty ring favours neither kind. Its small worth already does that for the miss, which leaves the
    determinant.
    """
    count = len(rings.worth)
    log_cv, skew, log_weight = (
        np.full(count, value) for value in (math.log(climate.cv), climate.skew, math.log(climate.chance))
    )
    doubt = np.repeat(climate.spread[:, None], count, axis=1)
    for ring in range(RINGS - 1, -1, -1):
        worth = np.maximum(rings.worth[:, ring], _LEAST_WORTH)
        seen = worth > _LEAST_WORTH
        cv = np.clip(rings.second[:, ring] / worth, 0.01, 1)
        cv_miss = np.where(seen, np.log(cv) - log_cv, 0.0)
        skew_miss = np.where(seen, np.clip(rings.third[:, ring] / worth / cv, -1, 1) - skew, 0.0)
        # A few gauges bring their own local quirks as well as their sampling errors.
        quirks = STEPS[: ring + 1].sum(axis=0)[:, None] / np.maximum(rings.share[:, ring], _LEAST_WORTH)
        a, b, c = doubt + climate.sampling[:, None] / worth + quirks
        a, b, c = np.array([c, -b, a]) / (a * c - b * b)  # Now the inverse.
        cv_pull, skew_pull = a * cv_miss + b * skew_miss, b * cv_miss + c * skew_miss
        power = np.clip(rings.share[:, ring], 0, 1)
        log_weight += (power * np.log(a * c - b * b) - cv_miss * cv_pull - skew_miss * skew_pull) / 2
        p, q, r = doubt
        log_cv, skew = log_cv + p * cv_pull + q * skew_pull, skew + q * cv_pull + r * skew_pull
        learnt = [
            a * p * p + 2 * b * p * q + c * q * q,
            a * p * q + b * (p * r + q * q) + c * q * r,
            a * q * q + 2 * b * q * r + c * r * r,
        ]
        doubt = doubt - learnt + STEPS[ring, :, None]
    return Belief(log_cv, skew, *doubt), log_weight


def _mixture(beliefs: Floats, weights: Floats) -> Belief:
    """Give the mean and covariance of a weighted mixture of beliefs, which counts the spread between their means."""
    log_cv, skew, *doubt = (beliefs * weights[:, None]).sum(axis=0)
    cv_off, skew_off = beliefs[:, 0] - log_cv, beliefs[:, 1] - skew
    between = (np.array([cv_off**2, cv_off * skew_off, skew_off**2]) * weights).sum(axis=1)
    return Belief(log_cv, skew, *(doubt + between))
