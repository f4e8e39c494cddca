"""Catchment outlines, areal rain, and the factors that reduce a point's depth to an area's."""

import json

import numpy as np
import pyproj
import pytest
from numpy import nan
from pytest import approx
from scipy import integrate, stats
from scipy.spatial.distance import cdist

from rarerain._statistics.areal import gamma
from rarerain._statistics.areal.depth_area import depth_area
from rarerain._statistics.areal.formulas import ARR_REGIONS, arr_factor, handbook_factor, tp29_factor
from rarerain._statistics.areal.outline import Outline, circle, rectangle
from rarerain._statistics.areal.reduction import Calendar, Reduction, _largest_peaks, rolled
from rarerain._statistics.areal.series import ArealRain
from rarerain._statistics.areal.storm_centred import FORMS, fit_form
from rarerain._statistics.spatial.plane import Plane

GLOBE = pyproj.Geod(ellps="WGS84")
DISC = Outline(circle(52, 5, 10))
QUARTERS_KM = np.array([[4.0, 4], [-4, 4], [-4, -4], [4, -4]])
PERIODS = np.array([2.0, 20])


@pytest.mark.parametrize(
    ("region", "area", "hours", "years", "expected"),
    [
        ("east_coast_north", 245.07, 24, 100, 0.9292),
        ("northern_coastal", 5000, 72, 100, 0.8758),
        ("tasmania", 500, 18, 50, 0.8871),
        (None, 100, 1, 100, 0.7710),
        (None, 100, 3, 10, 0.8590),
        (None, 5, 0.5, 5, 0.9359),
        (None, 0.5, 1, 5, 1),
        (None, 100, 13, 5, nan),
        (None, 1001, 12, 5, nan),
        ("tasmania", 30_001, 24, 5, nan),
        ("tasmania", 100, 169, 5, nan),
        ("tasmania", 100, 24, 1.9, nan),
        ("tasmania", 100, 24, 2001, nan),
    ],
)
def test_arr_factors_are_those_computed_apart_within_its_range(region, area, hours, years, expected):
    found = arr_factor(*np.array([[area], [hours], [years]], float), ARR_REGIONS.get(region))
    assert found == approx([expected], abs=6e-5, nan_ok=True)


def test_tp29_factors_are_those_computed_apart_within_its_range():
    found = tp29_factor(1.609344**2 * np.array([100, 400, 401, 100, 100]), np.array([1, 24, 24, 25, 0.4]))
    assert found == approx([0.7896, 0.9140, nan, nan, nan], abs=6e-5, nan_ok=True)


@pytest.mark.parametrize(
    ("area", "a", "b"),
    [
        (10, 0.40 - 0.0208 * np.log(4.6 - np.log(10)), 0.0394 * 10**0.354),
        (30, 0.40 - 0.00382 * (4.6 - np.log(30)) ** 2, 0.0394 * 30**0.354),
        (400, 0.40 - 0.00382 * (4.6 - np.log(400)) ** 2, 0.0627 * 400**0.254),
        (900, 0.40 - 0.0208 * np.log(np.log(900) - 4.6), 0.0627 * 900**0.254),
        (2000, 0.40 - 0.0208 * np.log(np.log(2000) - 4.6), 0.1050 * 2000**0.180),
    ],
)
def test_the_handbooks_factor_follows_each_row_of_its_table(area, a, b):
    assert handbook_factor(np.array([area]), np.array([6.0])) == approx(1 - b * 6**-a)


@pytest.mark.parametrize(("west", "east"), [(5, 5.6), (179.7, -179.7)])
def test_an_outline_has_pyprojs_area_even_across_the_180th_meridian(west, east):
    outline = Outline(rectangle(52, west, 52.4, east))
    area_m2 = GLOBE.polygon_area_perimeter([west, east, east, west], [52, 52, 52.4, 52.4])[0]
    assert (outline.area_km2, outline.fault) == (approx(area_m2 / 1e6, rel=1e-4), None)
    assert (outline.centre[0], outline.centre[1] % 360) == approx((52.2, west + 0.3), abs=1e-3)


def test_the_projection_is_pyprojs_equal_area_one_and_can_be_undone():
    latitude, longitude = np.array([52.3, 51.5]), np.array([5.9, 4.8])
    expected = np.transpose(pyproj.Proj(proj="laea", lat_0=52, lon_0=5, ellps="WGS84")(longitude, latitude)) / 1000
    assert DISC.project(latitude, longitude) == approx(expected, abs=0.02)
    assert np.array(DISC.unproject(DISC.project(latitude, longitude))) == approx(np.array([latitude, longitude]))


def test_a_ring_that_crosses_itself_is_a_fault():
    bow = {"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}
    assert "Self-intersection" in Outline(json.dumps(bow)).fault


def test_a_disc_has_the_area_moment_and_distances_of_geometry():
    points, shares = DISC.sample_cells
    assert DISC.area_km2 == approx(100 * np.pi, rel=1e-5)
    assert shares @ (points**2).sum(axis=1) == approx(100 / 2, rel=0.005)
    assert DISC.distances_km(np.array([[3, 4], [9, 12]])) == approx([0, 5], abs=0.02)


def test_thiessen_weights_are_the_segments_of_a_disc_and_gauges_at_one_spot_share():
    segment = (2 * np.pi / 3 - np.sin(2 * np.pi / 3)) / (2 * np.pi)  # Beyond a chord at half the radius.
    found = DISC.thiessen_weights(np.array([[8.0, 0], [2, 0], [8, 0]]))
    assert found == approx([segment / 2, 1 - segment, segment / 2], abs=1e-3)
    assert DISC.thiessen_weights(np.zeros((2, 2))).tolist() == [0.5, 0.5]


def test_the_error_of_a_central_gauge_follows_from_the_mean_distances_in_a_disc():
    rain = ArealRain(DISC, np.array([[0.0, 0], [30, 0]]), np.array([[1.0, 3]]))
    within_km, to_centre_km = 128 / (45 * np.pi) * 10, 2 / 3 * 10
    assert np.dot(*rain.inner_distances) == approx(within_km, rel=0.002)
    weights, variance = rain.weights(np.ones(2, bool), "thiessen")
    # The variogram is the distance itself, so the variance between the two gauges is 30.
    assert (*weights, variance) == approx((1, 0, (2 * to_centre_km - within_km) / 30), rel=0.01)


@pytest.mark.parametrize("weighting", ["kriging", "thiessen", "mean"])
def test_areal_depths_of_a_simulated_field_have_their_stated_errors(weighting):
    random, (cells, shares) = np.random.default_rng(0), DISC.cells(60)
    gauges = random.uniform(-9, 9, (7, 2))
    apart = cdist(*[np.vstack([gauges, cells])] * 2)
    fields = 100 + random.multivariate_normal(np.zeros(len(apart)), 100 - apart, 3000)
    depths = fields[:, :7] + random.normal(0, 1.5, (3000, 7))
    depths[::2, 0] = depths[0, :5] = nan
    found, variances = ArealRain(DISC, gauges, depths).series(weighting, 3)
    assert np.isnan(found).nonzero()[0].tolist() == [0]
    assert np.nanmean((found - fields[:, 7:] @ shares) ** 2) == approx(np.nanmean(variances), rel=0.12)


def test_block_kriging_has_less_error_than_the_other_weightings():
    random = np.random.default_rng(0)
    gauges = random.uniform(-9, 9, (7, 2))
    rain = ArealRain(DISC, gauges, random.multivariate_normal(np.full(7, 99), 99 - cdist(gauges, gauges), 200))
    kriging, *others = (rain.weights(np.ones(7, bool), name)[1] for name in ("kriging", "thiessen", "mean"))
    assert kriging < min(others)


@pytest.mark.parametrize(
    ("shape", "rate", "level", "slope", "lowest_mm", "scale_mm", "published"),
    [
        (0.194, 0.084, 0.897, -0.0055, 20.1, 8.5, 0.878),
        (0.265, 0.123, 0.960, -0.0029, 16.8, 5.8, 0.946),
        (0.232, 0.105, 0.927, -0.0043, 23.1, 8.1, 0.902),
    ],
)
def test_gamma_factors_from_witter_table_3_11_match_table_3_12(
    shape, rate, level, slope, lowest_mm, scale_mm, published
):
    correlation, depth_mm = level + slope * 0.5214 * np.sqrt(1000), lowest_mm + scale_mm * np.log(1.78 / 0.5)
    assert gamma.gamma_factor(shape, rate, correlation, depth_mm) == approx(published, abs=0.001)


def test_the_censored_gamma_fit_is_scipys():
    depths = np.random.default_rng(0).gamma(0.3, 8, 300)
    censored = stats.CensoredData.left_censored(np.maximum(depths, 0.95), depths <= 0.95)
    shape, _, scale = stats.gamma.fit(censored, 0.3, floc=0, scale=8)
    sums = gamma.censored_sums(np.append(depths, nan)[:, None], 0.95)[:, 0]
    assert gamma.fit_censored(sums, 0.95) == approx([shape, 1 / scale], rel=1e-3)
    assert np.isnan(gamma.fit_censored(gamma.censored_sums(np.zeros((9, 1)), 0.95)[:, 0], 0.95)).all()


@pytest.mark.parametrize(
    ("form", "truth"),
    [
        ("linear", lambda km: 0.9 - 0.01 * km),
        ("double_exponential", lambda km: 0.3 * np.exp(-km / 4) + 0.7 * np.exp(-km / 90)),
    ],
)
def test_a_simulated_correlation_curve_is_recovered_from_gauges_with_gaps(form, truth):
    apart_km, at_km = np.abs(np.subtract.outer(*[np.array([0, 2, 7, 15, 30.0])] * 2)), np.array([0, 3, 25.0])
    depths = np.random.default_rng(0).multivariate_normal(np.full(5, 9), np.maximum(truth(apart_km), np.eye(5)), 9000)
    depths[:3000, 1] = nan
    assert gamma.correlation_curve(gamma.pair_sums(depths), apart_km, form, at_km) == approx(truth(at_km), abs=0.02)
    assert np.isnan(gamma.correlation_curve(gamma.pair_sums(depths[-99:]), apart_km, form, at_km)).all()


def test_no_two_peaks_are_of_one_storm_or_share_a_reading():
    totals, storms = np.array([[5.0], [1], [8], [9], [7], [6], [4]]), np.array([0, 0, 1, 2, 3, 4, 4])
    assert _largest_peaks(totals, 100 + np.arange(7), storms, 2)[:4, 0].tolist() == [9, 6, 5, 0]


def test_rolled_totals_need_every_step():
    assert rolled(np.array([1, 2, 4, 8, nan, 32]), 3) == approx([nan, nan, 7, 14, nan, nan], nan_ok=True)


def reduction_of(depths, steps=1, of_largest=False):
    """From daily depths at the four quarters of the disc, in years of 40 days."""
    calendar = Calendar(24, np.arange(len(depths)) // 40, np.ones(len(depths), bool), 40)
    return Reduction(ArealRain(DISC, QUARTERS_KM, depths), depths.mean(axis=1), calendar, steps, 4, of_largest)


def showers(years):
    """It rains every third day, so that each wet day is a storm of its own."""
    random = np.random.default_rng(0)
    wet = np.arange(40 * years) % 3 == 0
    return (wet * (1 + random.exponential(8, 40 * years)))[:, None] * random.uniform(0.5, 1.5, (40 * years, 4))


def test_annual_maximum_factors_follow_witters_definitions_in_the_complete_years():
    depths = showers(7)
    depths[240:245, 0] = nan
    reduction, points = reduction_of(depths), depths[:240].reshape(6, 40, 4)
    areal = points.mean(axis=2)
    uswb = areal.max(axis=1).mean() / points.max(axis=1).mean()
    nerc = (points[range(6), areal.argmax(axis=1)] / points.max(axis=1)).mean()
    assert (reduction.water_years.tolist(), reduction.gauges) == ([0, 1, 2, 3, 4, 5], 4)
    assert reduction.estimate("uswb", PERIODS, "linear")[0] == approx(uswb, rel=1e-3)
    assert reduction.estimate("nerc", PERIODS, "linear")[0] == approx(nerc, rel=1e-3)
    largest = reduction_of(depths, of_largest=True).of_water_years("uswb", np.array([2, 2, 5, 99]), PERIODS, "linear")
    assert largest == approx(points[[2, 2, 5]].max(axis=(1, 2)).mean() / points[[2, 2, 5]].max(axis=1).mean())


def test_the_standard_error_is_scipys_bootstrap_of_the_years():
    points = showers(12).reshape(12, 40, 4)
    maxima = points.mean(axis=2).max(axis=1), points.max(axis=1).mean(axis=1)
    expected = stats.bootstrap(maxima, lambda a, b, axis: a.sum(axis) / b.sum(axis), paired=True, rng=0).standard_error
    assert reduction_of(showers(12)).estimate("uswb", PERIODS, "linear")[1] == approx(expected, rel=0.25)


def test_bells_factor_is_the_ratio_of_exponential_quantiles_of_two_peaks_a_year():
    depths = showers(6)
    peaks = np.sort(np.column_stack([depths.mean(axis=1), depths]), axis=0)[-12:]
    scales = 12 / 11 * (peaks.mean(axis=0) - peaks[0])
    quantiles = stats.expon.isf(-np.log(1 - 1 / PERIODS[:, None]) / 2, peaks[0] - scales / 12, scales)
    reduction = reduction_of(depths)
    found = reduction.of_water_years("bell", np.arange(6), PERIODS, "linear")
    assert found == approx(quantiles[:, 0] / quantiles[:, 1:].mean(axis=1), rel=1e-3)
    assert np.isnan(reduction.of_water_years("bell", np.arange(4), PERIODS, "linear")).all()


@pytest.mark.parametrize("estimator", ["uswb", "nerc", "bell", "gamma"])
def test_rain_that_is_the_same_everywhere_is_not_reduced(estimator):
    reduction = reduction_of(np.tile(showers(6)[:, :1], 4), steps=2)
    assert reduction.of_water_years(estimator, np.arange(6), PERIODS, "linear") == approx(1)


@pytest.mark.parametrize(
    ("name", "parameters", "depth_on_isohyet"),
    [
        ("boyer", [300], lambda a: np.exp(-1.09 * np.sqrt(a / 300))),
        ("court", [900], lambda a: np.exp(-a / 900)),
        ("kraijenhoff", [100, 4000, 0.3], lambda a: 0.3 * np.exp(-a / 100) + 0.7 * np.exp(-a / 4000)),
        ("horton", [0.01, 0.6], lambda a: np.exp(-0.01 * a**0.6) * (1 - 0.006 * a**0.6)),
        ("nicks_igo", [0.001, 0.002], lambda a: 0.5 + 0.5 / (1 + 0.002 * a) ** 2),
        ("square_root", [0.01], lambda a: 1 - 0.015 * np.sqrt(a)),
        ("linear", [2e-4], lambda a: 1 - 4e-4 * a),
    ],
)
def test_each_storm_centred_form_is_recovered_from_the_integral_of_its_isohyets(name, parameters, depth_on_isohyet):
    areas = np.geomspace(10, 2000, 8)
    depths = np.array([120 * integrate.quad(depth_on_isohyet, 0, area)[0] / area for area in areas])
    centre, found, error = fit_form(FORMS[name], areas, depths)
    assert (centre, *found) == approx((120, *parameters), rel=1e-4) and error < 1e-4


def test_the_depth_area_curve_of_a_simulated_cone_is_recovered():
    plane, points = Plane(52, 5), np.stack(np.meshgrid(*[np.arange(-40.0, 41, 8)] * 2), axis=-1).reshape(-1, 2)
    latitude, longitude, totals = *plane.unproject(points), 200 - 2 * np.hypot(*points.T)
    # So wide a radius makes the cells 6 km across, and few of them are near a gauge.
    areas, depths = depth_area(plane, 300.0, latitude, longitude, totals)
    assert areas.tolist() == [50, 100, 250, 500, 1000, 2500, 5000, 10_000]
    assert depths[:-1] == approx(200 - 2 * 2 / 3 * np.sqrt(areas[:-1] / np.pi), rel=0.015)
    assert not len(depth_area(plane, 300.0, latitude[:4], longitude[:4], totals[:4])[0])
