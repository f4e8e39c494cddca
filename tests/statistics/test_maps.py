"""Variograms, kriged maps, generalised covariances and the means of regions."""

import numpy as np
import pyproj
import pytest
from pykrige.uk import UniversalKriging
from pytest import approx
from scipy import stats
from scipy.interpolate import RBFInterpolator
from scipy.optimize import lsq_linear
from scipy.spatial.distance import cdist, pdist
from statsmodels.regression.linear_model import GLS

from rarerain._statistics.spatial import intrinsic, mapping
from rarerain._statistics.spatial.intrinsic import Covariance, identify
from rarerain._statistics.spatial.partition import partition_tests, regional_means
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.spatial.sample_variogram import Sample, fit_variogram, sample_variogram, usual_reach_km
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._statistics.spatial.variogram import Variogram, fit_line

PLANE = Plane(48, 11)
POINTS_KM = np.random.default_rng(0).uniform(-30, 30, (25, 2))
VALUES = np.random.default_rng(1).normal(size=25) + POINTS_KM[:, 0] / 10
PLACES_KM = np.array([[3.0, -7], [3.01, -7], [-20, 12], [40, 5]])
LINE_KM = np.column_stack([np.zeros(12), np.arange(12.0)])


def on_globe(points_km):
    return unit_vectors(*PLANE.unproject(points_km))


def test_the_plane_is_pyprojs_azimuthal_equidistant_one():
    latitude, longitude = np.array([48, 55.0, 20]), np.array([11, 30.0, -5])
    expected = np.transpose(pyproj.Proj(proj="aeqd", lat_0=48, lon_0=11, R=6371008.8)(longitude, latitude)) / 1000
    assert PLANE.project(latitude, longitude) == approx(expected, abs=1e-6)
    assert np.array(PLANE.unproject(expected)) == approx(np.array([latitude, longitude]))


@pytest.mark.parametrize(("intercept", "slope"), [(1, 0.5), (-2, 1), (4, -0.3), (9, 0.5), (-3, -1)])
def test_a_bounded_line_is_scipys(intercept, slope):
    x, weights = np.arange(1.0, 7), np.array([3, 1, 2, 5, 1, 0.5])
    y, roots = intercept + slope * x + 0.1 * np.sin(x), np.sqrt(weights)
    best = lsq_linear(np.column_stack([roots, roots * x]), roots * y, (0, [5, np.inf]), method="bvls")
    assert fit_line(x, y, weights, 5.0) == approx((*best.x, 2 * best.cost), abs=1e-9)


@pytest.mark.parametrize("direction", [np.nan, 60.0])
def test_a_sample_variogram_is_scipys_binned_mean_within_each_realisation(direction):
    first, second = np.triu_indices(25, 1)
    realisations, (east, north) = (np.arange(25) >= 15) * 1.0, (POINTS_KM[first] - POINTS_KM[second]).T
    off_bearing = np.abs((np.degrees(np.arctan2(east, north)) - direction + 90) % 180 - 90)
    kept = (realisations[first] == realisations[second]) & ~(off_bearing > 30)
    apart, halves = pdist(POINTS_KM)[kept], (VALUES[first] - VALUES[second])[kept] ** 2 / 2
    expected = stats.binned_statistic(apart, [apart, halves], bins=4, range=(0, 50)).statistic
    found = sample_variogram(on_globe(POINTS_KM), VALUES, realisations, 4, 50.0, direction, 30.0)
    assert np.array(found[:2]) == approx(expected, rel=1e-4)
    assert found.pairs.tolist() == np.histogram(apart, 4, (0, 50))[0].tolist()


def test_the_usual_reach_is_half_the_length_of_a_line_of_gauges():
    assert usual_reach_km(on_globe(np.roll(LINE_KM, 5, axis=0))) == approx(5.5, abs=1e-3)


def test_exact_variograms_are_recovered():
    lags, pairs = np.linspace(5, 100, 10), np.arange(10.0, 20)
    assert fit_variogram(Sample(lags, 2 + 0.1 * lags, pairs), "linear") == approx((2, 0, 1, 0.1))
    found = fit_variogram(Sample(lags, 2 - 5 * np.expm1(-lags / 30), pairs), "exponential")
    assert found == approx((2, 5, 30, 0), rel=0.02)


@pytest.mark.parametrize("order", [0, 1])
def test_both_kinds_of_map_agree_with_pykrige_on_the_nearest_gauges(order):
    expected = []
    for place, near in zip(PLACES_KM, cdist(PLACES_KM, POINTS_KM).argsort(axis=1)[:, :8], strict=True):
        drift = ["regional_linear"] * order
        theirs = UniversalKriging(*POINTS_KM[near].T, VALUES[near], "linear", [0.2, 0.5], drift_terms=drift)
        expected.append(np.ravel(theirs.execute("points", *place)))
    arguments = on_globe(POINTS_KM), VALUES, on_globe(PLACES_KM)
    assert approx(np.array(expected), 1e-3) == mapping.kriged(*arguments, Variogram(0.5, 0.0, 1.0, 0.2), order, 8, 1).T
    assert approx(np.array(expected), 1e-3) == intrinsic.kriged(*arguments, Covariance(0.5, 0.2, 0), order, 8)[:2].T


def test_an_exponential_map_agrees_with_pykrige():
    # PyKrige's range is three times the e-folding distance.
    theirs = UniversalKriging(*POINTS_KM.T, VALUES, "exponential", {"psill": 2, "range": 60, "nugget": 0.1})
    found = mapping.kriged(on_globe(POINTS_KM), VALUES, on_globe(PLACES_KM), Variogram(0.1, 2.0, 20.0, 0.0), 0, 25, 1)
    assert found == approx(np.array(theirs.execute("points", *PLACES_KM.T)), rel=1e-3)


def test_without_places_each_gauge_is_kriged_as_if_it_were_not_there():
    gauges, model = on_globe(POINTS_KM), Variogram(0.1, 2.0, 20.0, 0.0)
    apart = mapping.kriged(gauges[1:], VALUES[1:], gauges[:1], model, 0, 6, 1)
    assert mapping.kriged(gauges, VALUES, None, model, 0, 6, 1)[:, :1] == approx(apart)


def test_gauges_in_a_line_give_no_drift():
    arguments = on_globe(LINE_KM), VALUES[:12], on_globe(PLACES_KM)
    assert np.isnan(mapping.kriged(*arguments, Variogram(0.5, 0.0, 1.0, 0.2), 1, 8, 1)[0]).all()
    assert np.isnan(intrinsic.kriged(*arguments, intrinsic.STRAIGHT, 1, 8)[0]).all()
    found = identify(*arguments[:2], 6)
    assert found.order == 0 and np.isnan(found.structures[1].deviance)


@pytest.mark.parametrize(("errors", "order"), [([0, 0, -9, 0], 1), ([0, 0, -9, 9], 0), ([0, 0, 0, np.nan], 0)])
def test_order_one_must_be_closer_at_most_gauges_and_possible_at_all(errors, order):
    assert mapping.better_order(-np.ones(4), np.array(errors)) == order


def test_a_cubic_covariance_is_scipys_cubic_spline_and_its_reach_is_mahalanobis():
    found = intrinsic.kriged(on_globe(POINTS_KM), VALUES, on_globe(PLACES_KM), Covariance(0, 0, 1), 1, 25)
    assert found[0] == approx(RBFInterpolator(POINTS_KM, VALUES, kernel="cubic")(PLACES_KM), abs=2e-3)
    precision = np.linalg.inv(np.cov(POINTS_KM.T, ddof=0))
    assert found[2] == approx(cdist(PLACES_KM, [POINTS_KM.mean(axis=0)], "mahalanobis", VI=precision)[:, 0], rel=1e-3)


@pytest.mark.parametrize(("tilt", "order"), [(0, 0), (3, 1)])
def test_the_order_and_covariance_of_a_simulated_field_are_identified(tilt, order):
    random = np.random.default_rng(0)
    points = random.uniform(-50, 50, (200, 2))
    values = random.multivariate_normal(tilt * points[:, 0], 0.5 * (300 - cdist(points, points)))
    found = identify(on_globe(points), values, 8)
    assert (found.order, found.mean_grades.sum()) == (order, approx(3))
    assert found.structures[order].covariance == approx((0, 0.5, 0), abs=0.15)
    assert found.mean_grades[order] < 1.52


def test_a_level_field_has_order_zero_and_no_variance():
    found = identify(on_globe(POINTS_KM), np.zeros(25), 6)
    assert found.order == 0 and not found.structures[0].variances.any()


def test_regional_means_and_their_tests_are_those_of_statsmodels_gls():
    apart_km, regions = cdist(POINTS_KM, POINTS_KM), np.digitize(POINTS_KM[:, 0], [-10, 10])
    sigma, arguments = 2 * np.exp(-apart_km / 15) + 0.5 * np.eye(25), (VALUES, regions, Variogram(0.5, 2, 15, 0))
    whole, parted = GLS(VALUES, np.ones(25), sigma).fit(), GLS(VALUES, np.eye(3)[regions], sigma).fit()
    means, covariances = regional_means(np.tril(apart_km), *arguments)
    assert (means, covariances) == (approx(parted.params), approx(parted.normalized_cov_params))
    sizes = [whole.ssr, parted.ssr, whole.ssr - parted.ssr]
    found = partition_tests(np.tril(apart_km), *arguments)
    assert [found[name] for name in ("t1", "t2", "t3")] == approx(sizes)
    assert [found[name] for name in ("p_t1", "p_t2", "p_t3")] == approx(stats.chi2.sf(sizes, [24, 22, 2]))
