"""Regions of influence, Hosking and Wallis's tests of them, and the regression of their ratios."""

import lmo
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from rarerain._statistics.moments.region import fading_means, region_of_influence, regional_means
from rarerain._statistics.moments.region_tests import (
    discordancy,
    eta_test,
    homogeneous_size,
    region_tests,
    simulate_ratios,
)
from rarerain._statistics.moments.regression import independent_columns, regress
from rarerain._statistics.moments.sampling import anomalies, ratio_correlations, unit_variances
from tests.statistics.builders import locations_at, smoothstep, vectors_at

# Hosking and Wallis's Cascades region: years, L-CV, L-skewness, L-kurtosis and D.
CASCADES_TABLE = """
    98 .1209 .0488 .1433 0.60   59 .0915 .0105 .1569 1.02   90 .1124 .0614 .1541 0.38   61 .1032 .0417 .1429 0.23
    65 .0967 -.0134 .1568 0.93  86 .1328 -.0176 .1206 2.63  78 .1008 .0943 .1967 2.12   72 .1143 .0555 .1210 0.45
    67 .1107 .0478 .1371 0.11   99 .1179 .0492 .0900 1.61   49 .1308 .0940 .1273 2.08   61 .1119 -.0429 .0927 1.52
    69 .1018 .0435 .1446 0.31   73 .1025 .0182 .1047 1.30   70 .1054 -.0224 .1664 1.58  66 .1174 .0124 .1317 0.29
    59 .1115 -.0346 .1032 1.04  74 .1003 .0446 .1450 0.43   82 .1046 .0128 .1583 0.38
"""
CASCADES = np.array(CASCADES_TABLE.split(), float).reshape(-1, 5)
LENGTHS, RATIOS = CASCADES[:, 0].astype(np.int64), CASCADES[:, 1:4]
IMPOSSIBLE = np.tile([0.2, 0.2, -0.25], (19, 1))


def test_discordancy_is_as_published_for_the_cascades():
    assert discordancy(RATIOS, RATIOS) == approx(CASCADES[:, 4], abs=0.006)


@pytest.mark.parametrize("ratios", [RATIOS[:4], RATIOS * [1, 1, 0]])
def test_discordancy_needs_five_gauges_that_span_three_dimensions(ratios):
    assert np.isnan(discordancy(ratios, RATIOS)).all()


@pytest.mark.parametrize(("simulations", "slack"), [(100, 2), pytest.param(5000, 1, marks=pytest.mark.compiled)])
def test_heterogeneity_and_goodness_are_as_published_for_the_cascades(simulations, slack):
    """The published figures come from 500 simulations, so they too have sampling errors."""
    found = region_tests(LENGTHS, RATIOS, simulations, seed=1)
    assert found.heterogeneity == approx([0.62, -1.49, -2.37], abs=0.17 * slack)
    published = {"glo": 3.46, "gev": -2.94, "gno": -1.51, "pe3": -1.60, "gpa": -14.75}
    assert found.goodness == approx(published, rel=0.06 * slack, abs=0.15 * slack)


def test_a_region_stops_growing_at_the_first_gauge_that_is_plainly_different():
    ratios = np.array([[0.2, 0.17, 0.15]] * 4 + [[0.45, 0.17, 0.15], [0.2, 0.17, 0.15]])
    assert homogeneous_size(np.full(6, 30), ratios, 2, 1.0) == 4


def test_moments_that_no_distribution_has_give_no_test():
    assert region_tests(LENGTHS, IMPOSSIBLE, 10, 0) is None
    assert homogeneous_size(LENGTHS, IMPOSSIBLE, 3, 1.0) == 3
    assert eta_test(LENGTHS, np.ones((19, 3)), 0, 10, 0) is None


def test_the_eta_test_accepts_gumbels_published_ratios_and_rejects_a_higher_kurtosis():
    gumbel, peaked = (eta_test(np.full(4, 50), np.tile([0.2, 0.1699, t4], (4, 1)), 0, 99, 0) for t4 in (0.1504, 0.3))
    assert (gumbel.expected, peaked.expected, peaked.kurtosis) == approx((0.1504, 0.1504, 0.3), abs=1e-4)
    assert abs(gumbel.z) < 0.4 and gumbel.p_value > 0.6
    assert peaked.z > 4 and peaked.p_value == approx(2 / 100)


def test_simulated_exponential_records_have_its_published_ratios():
    ratios = simulate_ratios(stats.expon.ppf, np.array([200]), 0, 60, 0)
    assert ratios.mean(axis=(0, 1)) == approx([1 / 2, 1 / 3, 1 / 6], abs=0.012)


@pytest.mark.parametrize(("station_years", "gauges"), [(30, 3), (31, 4), (400, 40), (9999, 50)])
def test_a_region_is_the_fewest_nearest_gauges_that_hold_the_years(station_years, gauges):
    region = region_of_influence(locations_at(np.arange(50) * 10.0), np.full(50, 10), vectors_at(-1)[0], station_years)
    assert region.indices.tolist() == list(range(gauges))


def test_regional_means_weigh_by_record_length():
    values = np.array([[1.0, 10], [2, 30], [9, 90]])
    found = regional_means(locations_at([5, 20, 50]), np.array([10, 30, 20]), values, vectors_at(0), np.array([40]))
    assert found.means[0] == approx(np.average(values[:2], axis=0, weights=[10, 30]))
    assert (found.gauges[0], found.station_years[0], found.radius_km[0]) == approx((2, 40, 20), abs=1e-3)


@pytest.mark.parametrize(("station_years", "most_km"), [(40, 500.0), (60, 100.0), (999, 100.0)])
def test_gauges_fade_from_a_fifth_inside_a_regions_radius_to_a_fifth_outside(station_years, most_km):
    values, lengths = np.array([[1.0], [2], [9]]), np.array([10, 30, 20])
    means, edges = fading_means(locations_at([5, 100, 110]), lengths, values, vectors_at(0), station_years, most_km)
    weights = lengths * smoothstep(np.array([1, 21 / 41, 11 / 41]))
    assert (means[0, 0], edges[0]) == approx((np.average(values[:, 0], weights=weights), 121), rel=1e-4)


def test_sampling_variances_agree_with_a_simulation_by_scipy_and_lmo():
    samples = stats.genextreme(-0.1, 1, 0.3).rvs((80, 1500), random_state=1)
    l1, l2, l3 = lmo.l_moment(samples, [1, 2, 3], trim=(2, 0), axis=0)
    assert unit_variances(np.array([1, 0.3, -0.1]), 2) == approx(80 * np.var([l2 / l1, l3 / l2], axis=1), rel=0.2)


def test_anomalies_are_scipys_z_scores_with_gaps_as_zero():
    depths = np.array([[30, np.nan, 50, 90], [10, 20, 25, 11]])
    assert anomalies(depths) == approx(np.nan_to_num(stats.zscore(depths, axis=1, nan_policy="omit")))


def test_ratios_share_the_square_and_cube_of_a_simulated_correlation_in_their_common_years():
    apart_km = np.abs(np.subtract.outer(*[np.arange(6) * 25.0] * 2))
    truth = 0.8 * np.exp(-apart_km / 100) + 0.2 * np.eye(6)
    depths = np.random.default_rng(0).multivariate_normal(np.zeros(6), truth, 8000).T
    depths[0, :4000] = np.nan
    lengths = np.array([4000] + [8000] * 5)
    common = np.minimum.outer(lengths, lengths) / np.outer(lengths, lengths)
    found = ratio_correlations(depths, anomalies(depths), apart_km, lengths)
    assert found / common == approx(np.array([truth**2, truth**3]), abs=0.03)


def test_constant_incomplete_and_repeated_descriptors_are_left_out():
    first, second = np.random.default_rng(0).normal(size=(2, 9))
    columns = np.column_stack([np.full(9, 3.0), first, 2 * first + 1, np.append(np.nan, second[1:]), second])
    assert independent_columns(columns).tolist() == [False, True, False, False, True]


def test_a_simulated_regression_is_recovered_from_overlapping_regions_and_never_extrapolated():
    random, height = np.random.default_rng(0), np.linspace(100, 900, 20)[:, None]
    ratios = [0.2, 0.3] + height * [1e-4, 0] + random.normal(0, 0.002, (20, 2))
    weights = (np.eye(20) + np.eye(20, k=1))[[*range(19), 0]] / 2
    covariances, used = np.array([1e-7 * np.eye(20)] * 2), np.array([True])
    found = regress(weights, ratios, height, used, covariances)
    assert found.ratios_at(np.array([[300], [5000], [np.nan]])) == approx(
        np.array([[0.23, 0.3], [0.29, 0.3], [0.25, 0.3]]), abs=0.002
    )
    assert found.pseudo_r2[0] > 0.95 and found.pseudo_r2[1] < 0.3
    assert regress(weights[:5], ratios, height, used, covariances) is None
    assert regress(weights[:6], ratios, height, used, covariances) is not None
