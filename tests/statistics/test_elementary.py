import numpy as np
import pytest
from scipy.optimize import lsq_linear
from scipy.stats import rankdata

from rarerain._statistics.elementary import exp, log, padded, rank_by_counting
from rarerain._statistics.linear import cholesky, solve_bounded, solve_factored


def test_exp_and_log_agree_with_numpy():
    x = np.concatenate([np.linspace(-699, 699, 1001), np.linspace(-1, 1, 1001)])
    assert [exp(value) for value in x] == pytest.approx(np.exp(x), rel=1e-15, abs=0)
    assert [log(value) for value in np.exp(x)] == pytest.approx(np.log(np.exp(x)), rel=1e-15, abs=1e-17)


def test_exp_is_held_where_it_would_overflow():
    assert [exp(-1e4), exp(1e4)] == pytest.approx(np.exp([-700, 700]), rel=1e-15, abs=0)


@pytest.mark.parametrize("count", [1, 6, 32, 35])
def test_ranks_by_counting_are_scipys_whatever_lies_in_the_padding(count):
    values = np.random.default_rng(count).integers(0, 20, padded(count)).astype(float)
    expected, ranks = rankdata(values[:count], "min") - 1, np.full(len(values), 99)
    rank_by_counting(values, count, ranks)
    assert ranks[:count].tolist() == expected.tolist()


def test_a_positive_definite_system_is_solved_as_numpy_solves_it():
    random = np.random.default_rng(0)
    design, right = random.normal(size=(9, 5)), random.normal(size=5)
    lower = cholesky(np.tril(design.T @ design))
    assert lower == pytest.approx(np.linalg.cholesky(design.T @ design), abs=1e-12)
    assert solve_factored(lower, right) == pytest.approx(np.linalg.solve(design.T @ design, right), abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_bounded_solve_agrees_with_scipy(seed):
    random = np.random.default_rng(seed)
    design, target = random.normal(size=(12, 8)), random.normal(size=12)
    expected = lsq_linear(design, target, bounds=(0.01, np.inf), method="bvls").x
    assert solve_bounded(design.T @ design, design.T @ target, 0.01) == pytest.approx(expected, abs=1e-9)
