import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from rarerain._statistics.durations import reconcile
from rarerain._statistics.resampling import balanced_resamples
from rarerain._statistics.sliding import sliding_factors

MINUTES = np.array([5, 15, 60, 120, 1440])
depths = st.lists(st.floats(1, 500), min_size=5, max_size=5).map(lambda row: np.array([row]))


@given(depths, depths, depths, st.integers(0, 5))
def test_reconciled_depths_are_consistent_and_keep_their_order(first, second, weights, absent):
    for table in (first, second):
        table[:, absent : absent + 1] = np.nan
    held = ~np.isnan(first[0])
    low, high = (reconcile(table, MINUTES, weights)[0, held] for table in (first, first + second))
    assert np.all(np.diff(low) >= 0)
    assert np.all(np.diff(low / MINUTES[held]) <= 0)
    assert np.all(low < high)


@given(depths, depths)
def test_no_linear_programme_finds_a_smaller_largest_weighted_change(table, weights):
    weights = weights / weights.max()
    logs, steps, one = np.log(table[0]), np.diff(np.eye(5), axis=0), 1 / weights.T
    rows = np.block([[np.eye(5), -one], [-np.eye(5), -one], [-steps, 0 * one[1:]], [steps, 0 * one[1:]]])
    least = linprog(
        [0] * 5 + [1], rows, np.concatenate([logs, -logs, np.zeros(4), np.diff(np.log(MINUTES))]), bounds=(None, None)
    )
    changes = weights * np.log(reconcile(table, MINUTES, weights) / table)
    assert np.abs(changes).max() == pytest.approx(least.fun, abs=1e-6)


def test_depths_that_conflict_with_none_are_untouched():
    assert list(reconcile(np.array([[9.0, 15, 30, 28, 70]]), MINUTES, np.ones(5))[0, [0, 1, 4]]) == [9, 15, 70]


@pytest.mark.parametrize(
    ("source", "step", "published"),
    [
        ("handbook", 1440, {1: 1.16, 2: 1.11, 4: 1.05, 8: 1.01}),
        ("handbook", 60, {1: 1.16, 2: 1.08, 4: 1.03, 8: 1.01, 24: 1}),
        ("bureau", 1440, dict(enumerate([1.15, 1.11, 1.07, 1.05, 1.04, 1.03, 1.02], 1))),
    ],
)
def test_sliding_factors_are_the_published_ones(source, step, published):
    found = {count: sliding_factors(source, count * step, np.array([step]))[0] for count in published}
    assert found == pytest.approx(published)


def test_balanced_resamples_use_every_year_equally():
    assert set(np.bincount(balanced_resamples(30, 199, np.random.default_rng(0)).ravel())) == {199}
