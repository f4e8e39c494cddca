"""Kriging weights for a point or an area, with or without a drift (Witter 1984, equations 2.23 and 2.24)."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel
from rarerain._statistics.linear import cholesky, dot, solve_factored


class System(NamedTuple):
    """The factored equations of one set of gauges, good for any number of targets."""

    level: float
    lower: Floats
    solved_drift: Floats
    drift_lower: Floats


@kernel
def factor_system(semivariances: Floats, noise: Floats, drift: Floats) -> System:
    """Set up the equations from the variogram's continuous part between the gauges.

    `noise` is each gauge's own variance: the nugget and its sampling error. It keeps gauges at the same
    spot apart. Each row of `drift` is one function at the gauges, and the first is all ones; that alone
    gives ordinary kriging. Weights that sum to one make any constant less the semivariance serve as a
    covariance, and a large enough constant makes it positive definite.
    """
    count, terms = len(noise), len(drift)
    level = 1e-100
    for row in range(count):
        level = max(level, noise[row])
        for column in range(row):
            level = max(level, 2 * semivariances[row, column])
    covariances = np.empty((count, count))
    for row in range(count):
        for column in range(row):
            covariances[row, column] = level - semivariances[row, column]
        covariances[row, row] = level + max(noise[row], 1e-13 * level)
    lower = cholesky(covariances)
    solved_drift, drift_matrix = np.empty((terms, count)), np.empty((terms, terms))
    for term in range(terms):
        for i, value in enumerate(solve_factored(lower, drift[term])):
            solved_drift[term, i] = value
        for other in range(term + 1):
            drift_matrix[term, other] = dot(solved_drift[term], drift[other])
    return System(level, lower, solved_drift, cholesky(drift_matrix))


@kernel
def kriging_weights(
    system: System, to_target: Floats, target_drift: Floats, within_target: float
) -> tuple[Floats, float]:
    """Give the kriging weights and the error variance of the field's continuous part (Witter 1984, 2.23 and 2.24).

    For a point, `to_target` holds semivariances and `within_target` is 0. For an area both are means over it.
    """
    covariances = np.empty(len(to_target))
    for i in range(len(to_target)):
        covariances[i] = system.level - to_target[i]
    weights = solve_factored(system.lower, covariances)
    variance = system.level - within_target - dot(weights, covariances)
    shortfall = np.empty(len(target_drift))
    for term in range(len(shortfall)):
        shortfall[term] = target_drift[term] - dot(system.solved_drift[term], covariances)
    multipliers = solve_factored(system.drift_lower, shortfall)
    for term, multiplier in enumerate(multipliers):
        for i in range(len(weights)):
            weights[i] += multiplier * system.solved_drift[term, i]
    return weights, max(variance + dot(shortfall, multipliers), 0.0)
