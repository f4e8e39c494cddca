from contextlib import ExitStack

import numpy as np
import pytest
from scipy import integrate
from threadpoolctl import threadpool_info, threadpool_limits

from rarerain._statistics.bayesian_gls import bayesian_gls, rotate
from rarerain._statistics.blas import one_blas_thread

RANDOM = np.random.default_rng(0)
DESIGN = np.column_stack([np.ones(30), RANDOM.normal(size=(30, 2))])
SAMPLING = 0.02 * 0.6 ** np.abs(np.subtract.outer(range(30), range(30))) + np.diag(RANDOM.uniform(0, 0.02, 30))
TRUTH = np.array([1, 0.3, 0])


def draws(count, model_error_variance):
    return np.random.default_rng(1).multivariate_normal(
        DESIGN @ TRUTH, SAMPLING + model_error_variance * np.eye(30), count
    )


def ordinary_gls(y, variance):
    """The textbook formulas: coefficients, their covariance, and the likelihood with them integrated out."""
    precision = np.linalg.inv(SAMPLING + variance * np.eye(30))
    covariance = np.linalg.inv(DESIGN.T @ precision @ DESIGN)
    coefficients = covariance @ DESIGN.T @ precision @ y
    residuals = y - DESIGN @ coefficients
    return (
        coefficients,
        covariance,
        np.sqrt(np.linalg.det(precision) * np.linalg.det(covariance)) * np.exp(-residuals @ precision @ residuals / 2),
    )


def test_with_the_model_error_fixed_it_is_ordinary_gls():
    [y] = draws(1, 0.03)
    found, (coefficients, covariance, _) = bayesian_gls(rotate(y, DESIGN, SAMPLING), 1.0, 0.03), ordinary_gls(y, 0.03)
    assert (found.coefficients, found.covariance) == (
        pytest.approx(coefficients, abs=1e-12),
        pytest.approx(covariance, abs=1e-12),
    )
    assert found.prediction_variance(np.array([0, 2, 0])) == pytest.approx(0.03 + 4 * covariance[1, 1])


def test_the_quadrature_agrees_with_scipy():
    [y] = draws(1, 0.03)
    total, first = (
        integrate.quad(lambda v, power=power: v**power * ordinary_gls(y, v)[2] * np.exp(-v / 0.1), 0, 1, points=[0.03])[
            0
        ]
        for power in (0, 1)
    )
    assert bayesian_gls(rotate(y, DESIGN, SAMPLING), 0.1).model_error_variance == pytest.approx(first / total, rel=1e-4)


@pytest.mark.compiled
@pytest.mark.parametrize("model_error_variance", [0.005, 0.1])
def test_intervals_cover_simulated_coefficients_at_about_their_nominal_rate(model_error_variance):
    fits = [bayesian_gls(rotate(y, DESIGN, SAMPLING), y.var()) for y in draws(500, model_error_variance)]
    covered = [np.abs(fit.coefficients - TRUTH) < 1.645 * np.diag(fit.covariance) ** 0.5 for fit in fits]
    assert 0.87 < np.mean(covered) < 0.95


def test_blas_gets_its_threads_back_when_the_last_fit_ends():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}

    with threadpool_limits(2):
        before, first, second = threads(), ExitStack(), ExitStack()
        first.enter_context(one_blas_thread())
        second.enter_context(one_blas_thread())
        first.close()
        assert threads() <= {1}
        second.close()
        assert threads() == before
