"""Bayesian generalised least squares, where errors have the covariance s2 I plus a known sampling covariance.

The coefficients have a flat prior and s2 an exponential one, so the posterior needs one quadrature over s2.
"""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(48)


class Posterior(NamedTuple):
    coefficients: Floats
    covariance: Floats
    model_error_variance: float

    def prediction_variance(self, descriptors: Floats) -> float:
        return self.model_error_variance + float(descriptors @ self.covariance @ descriptors)


class Rotated(NamedTuple):
    """A regression turned so that its sampling errors are independent."""

    values: Floats
    design: Floats
    variances: Floats

    def first_column_only(self) -> "Rotated":
        return self._replace(design=self.design[:, :1])


def rotate(values: Floats, design: Floats, sampling_covariance: Floats) -> Rotated:
    variances, axes = np.linalg.eigh(sampling_covariance)
    return Rotated(axes.T @ values, axes.T @ design, np.maximum(variances, 0))


def bayesian_gls(problem: Rotated, prior_mean: float, model_error_variance: float | None = None) -> Posterior:
    """`prior_mean` is that of s2. Given a `model_error_variance`, this is ordinary GLS."""
    y, x = problem.values, problem.design
    if model_error_variance is None:
        # Integrating over the square root of s puts the nodes densest near zero, where the posterior often is.
        roots = (_NODES + 1) / 2 * (25 * prior_mean) ** 0.25
        variances = roots**4
        log_prior = np.log(_NODE_WEIGHTS * roots**3) - variances / prior_mean
    else:
        variances, log_prior = np.array([model_error_variance]), np.zeros(1)
    precisions = 1 / (problem.variances + variances[:, None])
    normal = (precisions[:, None, :] * x.T) @ x
    covariances, right = np.linalg.inv(normal), (precisions * y) @ x
    coefficients = (covariances @ right[..., None])[..., 0]
    squares = (precisions * (y - coefficients @ x.T) ** 2).sum(axis=1)
    log_posterior = log_prior + (np.log(precisions).sum(axis=1) - np.linalg.slogdet(normal)[1] - squares) / 2
    weights = np.exp(log_posterior - log_posterior.max())
    weights /= weights.sum()
    mean = weights @ coefficients
    scatter = (weights * (coefficients - mean).T) @ (coefficients - mean)
    return Posterior(mean, np.tensordot(weights, covariances, 1) + scatter, float(weights @ variances))
