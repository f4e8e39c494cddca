"""Bayesian generalised least squares, where errors have the covariance s2 I plus a known sampling covariance.

The coefficients have a flat prior and s2 an exponential one, so the posterior needs one quadrature over s2.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel
from rarerain._statistics.linear import cholesky, solve_factored

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(48)


class Posterior(NamedTuple):
    """The posterior means of the coefficients and of the model error variance s2, and the coefficients' covariance."""

    coefficients: Floats
    covariance: Floats
    model_error_variance: float

    def prediction_variance(self, descriptors: Floats) -> float:
        """Give s2 + x' V x, the variance of a prediction at descriptors x, where V is the coefficients' covariance."""
        return self.model_error_variance + float(descriptors @ self.covariance @ descriptors)


class Rotated(NamedTuple):
    """A regression turned so that its sampling errors are independent."""

    values: Floats
    design: Floats
    variances: Floats

    def first_column_only(self) -> "Rotated":
        """Give the same regression with its intercept alone."""
        return self._replace(design=self.design[:, :1])


def rotate(values: Floats, design: Floats, sampling_covariance: Floats) -> Rotated:
    """Turn a regression onto the eigenvectors of its sampling covariance, which then becomes diagonal."""
    variances, axes = np.linalg.eigh(sampling_covariance)
    return Rotated(axes.T @ values, axes.T @ design, np.maximum(variances, 0))


def bayesian_gls(problem: Rotated, prior_mean: float, model_error_variance: float | None = None) -> Posterior:
    """Give the posterior of the regression, by Gauss-Legendre quadrature over the model error variance s2.

    `prior_mean` is the mean of the exponential prior on s2, in the square of the values' unit. The quadrature runs from
    0 to 25 times that. Given a `model_error_variance`, this is ordinary generalised least squares. The Bureau of
    Meteorology only outlines the method, so the priors are our reading.
    """
    if model_error_variance is None:
        # Integrating over the square root of s puts the nodes densest near zero, where the posterior often is.
        roots = (_NODES + 1) / 2 * (25 * prior_mean) ** 0.25
        variances = roots**4
        log_prior = np.log(_NODE_WEIGHTS * roots**3) - variances / prior_mean
    else:
        variances, log_prior = np.array([model_error_variance]), np.zeros(1)
    sampling = problem.variances + variances[:, None]
    coefficients, covariances, log_likelihood = _fit_each(problem.values, problem.design.T.copy(), 1 / sampling)
    log_posterior = log_prior + log_likelihood - np.log(sampling).sum(axis=1) / 2
    weights = np.exp(log_posterior - log_posterior.max())
    weights /= weights.sum()
    mean = weights @ coefficients
    scatter = (weights * (coefficients - mean).T) @ (coefficients - mean)
    return Posterior(mean, covariances.T @ weights + scatter, float(weights @ variances))


@kernel
def _fit_each(y: Floats, terms: Floats, precisions: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit weighted least squares for each row of `precisions`, giving coefficients, covariances and log likelihoods.

    With W the precisions, X the terms and r the residuals, the log likelihood is -(ln |X'WX| + r'Wr) / 2. The
    coefficients are integrated out of it, and the caller adds the determinant of W.
    """
    count, size = len(precisions), len(terms)
    coefficients, covariances, log_likelihood = np.empty((count, size)), np.empty((count, size, size)), np.zeros(count)
    for row, precision in enumerate(precisions):
        normal, right = np.zeros((size, size)), np.zeros(size)
        for j in range(size):
            for i in range(len(y)):
                right[j] += precision[i] * terms[j, i] * y[i]
                for k in range(j + 1):
                    normal[j, k] += precision[i] * terms[j, i] * terms[k, i]
        lower = cholesky(normal)
        solution = solve_factored(lower, right)
        for j in range(size):
            unit = np.zeros(size)
            unit[j], coefficients[row, j] = 1.0, solution[j]
            for k, covariance in enumerate(solve_factored(lower, unit)):
                covariances[row, j, k] = covariance
            log_likelihood[row] -= math.log(lower[j, j])
        for i, residual in enumerate(y):
            for j in range(size):
                residual -= solution[j] * terms[j, i]
            log_likelihood[row] -= precision[i] * residual**2 / 2
    return coefficients, covariances, log_likelihood
