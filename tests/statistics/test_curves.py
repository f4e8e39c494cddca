"""Curves through durations and return periods, and the limits round them."""

import numpy as np
import pytest
from numpy import nan
from pytest import approx
from scipy import stats

from rarerain._statistics.durations import between, bracket, chain, fade_out, fitted_family, reconcile
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.intensity import fit_formula
from rarerain._statistics.polylines import Pieces, straight_pieces
from rarerain._statistics.resampling import central_interval, half_width, normal_scores

MINUTES = np.array([60, 180, 360, 1440, 4320])
POWER_LAW = 50 * (MINUTES[None] / 1440) ** 0.35


def test_a_chain_leaves_a_power_law_alone_and_passes_over_gaps():
    depths = POWER_LAW * [1, nan, 1, 1, 1]
    assert chain(depths, MINUTES) == approx(depths, nan_ok=True)


def test_chained_depths_keep_the_day_and_their_order_and_have_powers_between_the_bounds():
    random = np.random.default_rng(0)
    lower = np.exp(random.normal(3, 2, (100, 5)))
    low, high = chain(lower, MINUTES), chain(lower * random.uniform(1, 2, (100, 5)), MINUTES)
    powers = np.diff(np.log(low)) / np.diff(np.log(MINUTES))
    assert 0.02 < powers.min() < 0.021 and 0.979 < powers.max() < 0.98
    assert low[:, 3] == approx(lower[:, 3]) and (high > low).all()


@pytest.mark.parametrize(("asked", "bent"), [(0.08, 0.08), (0.02, 0.05), (0.98, 0.95)])
def test_a_power_bends_from_0_08_and_is_halfway_to_its_bound_when_it_asks_for_that_bound(asked, bent):
    assert chain(np.array([[10, 10 * 2**asked]]), np.array([1440, 2880]))[0, 1] == approx(10 * 2**bent)


def test_too_few_durations_to_compare_are_left_alone():
    one, two = np.array([[30.0]]), np.array([[30.0, 20]])
    assert chain(one, MINUTES[:1]) == reconcile(one, MINUTES[:1], np.ones(1)) == 30
    assert fade_out(two, MINUTES[:2], 0 * two).tolist() == [[30, 20]]


@pytest.mark.parametrize("presence", [0, 0.25, 1])
def test_a_fading_duration_goes_to_the_power_law_of_its_neighbours(presence):
    depths = POWER_LAW * [1, nan, 1.5, 1, 1]
    found = fade_out(depths, MINUTES, 0.5 * np.array([[1, 1, presence, 1, 1]]))
    assert found == approx(POWER_LAW * [1, nan, 1.5**presence, 1, 1], nan_ok=True)


def test_a_simulated_family_of_curves_is_recovered_and_a_distrusted_duration_is_smoothed_over():
    steepness = 1 - 0.05 * np.log(MINUTES[None] / 1440)
    two_year, growth, reference = POWER_LAW * [1, 1, 1.2, 1, 1], 2**steepness, 1.5**steepness
    found = fitted_family(two_year, growth, reference, MINUTES, np.array([[1, 2, 1e-9, 1, 3]]))
    assert found == approx(POWER_LAW * growth, rel=1e-6)


def test_interpolation_follows_a_power_law_across_gaps_and_never_extrapolates():
    asked, depths = np.array([30, 60, 200, 1440, 5000.0]), np.tile(POWER_LAW * [1, 1, nan, 1, 1], (5, 1))
    brackets = bracket(~np.isnan(depths), MINUTES, asked)
    assert (brackets.shorter[2], brackets.longer[2]) == (1, 3)
    assert between(depths, brackets) == approx(50 * (asked / 1440) ** 0.35 * [nan, 1, 1, 1, nan], nan_ok=True)


@pytest.mark.parametrize("b", [0, 0.4])
def test_an_exact_intensity_formula_is_recovered(b):
    hours = MINUTES / 60
    assert fit_formula(hours, hours * 35 / (hours + b) ** 0.7) == approx((35, b, 0.7, 0), abs=1e-4)


def test_the_formulas_largest_error_is_in_per_cent_of_the_intensity():
    hours, depths = MINUTES / 60, POWER_LAW[0] * [1, 1, 1.1, 1, 1]
    a, b, n, error = fit_formula(hours, depths)
    assert error == approx(100 * np.abs(hours * a / (hours + b) ** n / depths - 1).max())


def test_straight_pieces_cover_the_range_once_and_follow_the_curves():
    def depths_at(places, variates):
        return (1 + places[:, None]) * np.column_stack([50 + 5 * variates, 80 * np.exp(0.3 * variates)])

    pieces = Pieces(*map(np.concatenate, zip(*straight_pieces(depths_at, 2, 0.0, 3.0), strict=True)))
    assert np.bincount(2 * pieces.place + pieces.duration, pieces.to_variate - pieces.from_variate) == approx([4] * 4)
    truth = depths_at(pieces.place, MEDIAN_VARIATE + (pieces.from_variate + pieces.to_variate) / 2)
    shorter = pieces.duration == 0
    assert (pieces.from_mm + pieces.to_mm) / 2 == approx(np.where(shorter, *truth.T), rel=4e-4)
    assert (pieces.next_from_mm + pieces.next_to_mm) / 2 == approx(
        np.where(shorter, truth[:, 1], nan), rel=4e-4, nan_ok=True
    )


def test_pieces_stop_within_a_512th_of_where_a_curve_ends():
    def depths_at(_, variates):
        return np.where(variates < MEDIAN_VARIATE + 0.7, 50.0, nan)[:, None]

    ends = np.concatenate([pieces.to_variate for pieces in straight_pieces(depths_at, 1, 0.5, 2.0)])
    assert 0.7 - 1 / 512 < ends.max() < 0.7


def test_normal_scores_are_scipys_quantiles_shuffled():
    scores = normal_scores(10, np.random.default_rng(0))
    assert np.sort(scores) == approx(stats.norm.ppf(np.linspace(0.05, 0.95, 10)))
    assert (np.diff(scores) < 0).any()


def test_a_half_width_is_scipys_t_times_the_root_mean_square_error_if_four_in_five_were_fitted():
    errors = np.array([[1, 1, 1, 1, 6], [2, -2, 2, 2, nan], [1, 1, 1, nan, nan]]).T
    expected = stats.t.ppf(0.95, [10, 4, 4]) * [np.sqrt(8), 2, nan]
    assert half_width(errors, np.array([80, 16, 16]), 0.9) == approx(expected, nan_ok=True)


def test_central_intervals_are_numpys_weibull_quantiles():
    samples = np.random.default_rng(0).normal(size=(50, 3))
    samples[:20, 1] = samples[:45, 2] = nan
    assert central_interval(samples, 0.9) == approx(np.nanquantile(samples, [0.05, 0.95], axis=0, method="weibull"))
