"""Climate factors, the risk in a design life, and trends with global temperature."""

import numpy as np
import pytest
from numpy import nan
from pytest import approx
from scipy import stats

from rarerain._statistics.climate.factors import behind_places, drawn_towards, lifts, log_factors, log_rates
from rarerain._statistics.climate.published import ARR_HOURS, ARR_PERCENT_PER_K
from rarerain._statistics.climate.risk import LifeRisk
from rarerain._statistics.climate.sensitivity import Sensitivity, pooled_slope, stationarity
from rarerain._statistics.climate.series import OBSERVED, SCENARIOS
from tests.statistics.builders import locations_at, vectors_at

VARIATES = np.linspace(-2, 12, 50)
KELVIN = np.linspace(0, 1.2, 45)


def test_factors_are_those_that_arr_publishes_for_1_7_kelvin():
    """The published warming is itself rounded to 0.1 K."""
    rates = np.array([log_rates(ARR_HOURS, row, np.array([0.5, 1, 24, 72])) for row in ARR_PERCENT_PER_K])
    assert np.exp(log_factors(np.full((3, 1), 1.7), rates)[0]) == approx([1.26, 1.26, 1.14, 1.14], abs=0.01)
    assert log_rates([1, 4], [21, 0], np.array([2])) == approx(np.log(1.1))


@pytest.mark.parametrize(("sign", "expected"), [(1, [0.2, 0.15, 0.33]), (-1, [-0.2, -0.33, -0.15])])
def test_doubts_about_warming_and_rate_add_as_squares(sign, expected):
    # The moves are 0.03 and 0.04 one way, and 0.05 and 0.12 the other.
    assert log_factors(sign * np.array([2, 1.7, 2.5]), np.array([0.1, 0.08, 0.16])) == approx(expected)


def test_a_local_rate_updates_the_published_one_as_a_normal_posterior():
    published, precision = np.array([0.08, 0.04, 0.12]), 1 / 0.04**2 + 1 / 0.02**2
    mean = (0.08 / 0.04**2 + 0.02 / 0.02**2) / precision
    assert drawn_towards(published, 0.02, 0.02) == approx(mean + np.array([0, -1, 1]) / np.sqrt(precision))
    assert drawn_towards(published, nan, nan) == approx(published)


@pytest.mark.parametrize(("count", "edge_km"), [(3, 200), (12, 85)])
def test_the_gauges_behind_a_place_weigh_by_years_over_squared_distance(count, edge_km):
    east_km, lengths, values = 5 + 10.0 * np.arange(count), 10 + np.arange(count), np.arange(count)[None] ** 2.0
    weights = lengths * np.maximum((east_km + 5) ** -2 - (edge_km + 5) ** -2, 0)
    found = behind_places(locations_at(east_km), lengths, values, vectors_at([0, -900]), 200.0)
    assert found[0] == approx([np.average(values[0], weights=weights), nan], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("asked", [0.5, 1.0, 1.7, 2.0, 3.0])
def test_lifts_reach_the_least_consistent_curve_found_by_brute_force(asked):
    random, held, knots = np.random.default_rng(0), np.arange(-1.0, 5), np.array([-1, 0, 0.5, 1, 2, 2.5, 3, 4])
    logs = np.cumsum(random.uniform(0, 1, (30, 6)), axis=1) + np.array([nan, 0, nan, 0, 0, nan])
    factors, fine, expected = random.uniform(0, 0.8, (30, 8)), np.linspace(0, 3, 301), []
    for own, factor in zip(logs, factors, strict=True):
        warmed = np.interp(fine, held[[1, 3, 4]], own[[1, 3, 4]]) + np.interp(fine, knots, factor)
        expected.append(np.max(warmed + np.minimum(asked - fine, 0)) - np.interp(asked, fine, warmed))
    assert lifts(logs, held, factors, knots, np.full(30, asked)) == approx(expected, abs=1e-9)


def test_the_risk_in_a_stable_climate_is_binomial():
    risk, hundred_year_mm = LifeRisk(VARIATES, 40 + 10 * VARIATES[None], 50), stats.gumbel_r(40, 10).isf(0.01)
    assert risk.chance(hundred_year_mm) == approx(stats.binom.sf(0, 50, 0.01))
    assert risk.depth_for(1 - 0.99**50) == approx(hundred_year_mm)
    assert risk.chance(1.0) == 1 and np.isnan([risk.chance(500.0), risk.depth_for(1e-9)]).all()


def test_the_risk_under_warming_multiplies_scipys_yearly_chances():
    factors = np.linspace(1, 1.3, 20)
    risk = LifeRisk(VARIATES, np.outer(factors, 40 + 10 * VARIATES), 20)
    assert risk.chance(100.0) == approx(1 - stats.gumbel_r(40, 10).cdf(100 / factors).prod())


def test_warming_has_the_published_levels():
    assert OBSERVED.at(np.arange(1850, 1901)).mean() == approx(0, abs=0.01)
    assert OBSERVED.at(np.arange(1961, 1991)).mean() == approx(0.36, abs=0.02)
    assert OBSERVED.at(np.arange(1951, 2021)).mean() == approx(0.57, abs=0.02)
    assert SCENARIOS["SSP2-4.5"].at(2050) == approx([1.95, 1.61, 2.4])
    assert SCENARIOS["SSP5-8.5"].at(2099) == approx([4.74, 3.56, 6.22])


def test_another_series_is_smoothed_over_five_years_and_carried_beyond_its_ends():
    years, asked = np.arange(1950.0, 2001), np.array([1900, 1972, 1973, 1977, 1978, 2050])
    replaced = OBSERVED.replaced_by("", years, OBSERVED.at(years) + 0.2 + (years == 1975))
    assert replaced.at(asked) - OBSERVED.at(asked) == approx([0.2, 0.2, 0.4, 0.4, 0.2, 0.2])


def test_the_pooled_slope_is_numpys_least_squares_with_a_level_for_each_gauge():
    logs = np.array([[3], [5], [4]]) + 0.07 * KELVIN + np.random.default_rng(0).uniform(-0.2, 0.2, (3, 45))
    logs[1, :25] = nan
    gauges, years = np.nonzero(~np.isnan(logs))
    expected = np.linalg.lstsq(np.column_stack([KELVIN[years], np.eye(3)[gauges]]), logs[gauges, years])[0][0]
    assert pooled_slope(np.exp(logs), KELVIN, 0, 0).slope == approx(expected)


def test_intervals_cover_a_simulated_slope_though_gauges_share_their_storms():
    random, covered = np.random.default_rng(0), []
    for seed in range(200):
        logs = 0.07 * KELVIN + random.normal(0, 0.2, 45) + random.normal(0, 0.1, (4, 45))
        low, high = pooled_slope(np.exp(logs), KELVIN, 50, seed).interval(0.9)
        covered.append(low < 0.07 < high)
    assert np.mean(covered) == approx(0.9, abs=0.05)


def test_a_slip_of_the_decimal_point_counts_for_no_more_than_a_large_storm():
    depths = np.random.default_rng(0).lognormal(4, 0.2, (3, 45))
    slopes = [pooled_slope(depths * np.where(np.eye(3, 45, 44), slip, 1), KELVIN, 0, 0).slope for slip in (10, 1000)]
    assert slopes[0] == approx(slopes[1])


def test_an_interval_is_scipys_students_t():
    found = Sensitivity(0.07, 0.02, 5)
    assert found.interval(0.8) == approx(stats.t.interval(0.8, 5, 0.07, 0.02))
    assert stats.norm.interval(0.9, 0.07, found.normal_error) == approx(found.interval(0.9))


def test_gauges_with_trends_are_those_that_scipys_kendall_test_finds():
    depths = np.random.default_rng(0).normal(size=(40, 45)) + np.linspace(-1, 3, 40)[:, None] * KELVIN
    tau, p_values = np.transpose([stats.kendalltau(KELVIN, own, method="exact") for own in depths])
    assert stationarity(depths, 99, 0) == ((tau[p_values < 0.05] > 0).sum(), (tau[p_values < 0.05] < 0).sum(), 0.01)


def test_simulated_stable_regions_that_share_storms_are_rejected_at_the_stated_rate():
    random = np.random.default_rng(0)
    regions = random.normal(size=(300, 1, 30)) + 0.5 * random.normal(size=(300, 4, 30))
    assert np.mean([stationarity(depths, 99, 0).p_value <= 0.2 for depths in regions]) == approx(0.2, abs=0.06)
