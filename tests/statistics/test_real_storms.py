"""Storm transposition by real storms: grids, placings, what gauges see, and the join with the gauges' curve."""

import numpy as np
import pytest
from numpy import nan
from numpy.lib.stride_tricks import sliding_window_view
from pytest import approx
from scipy import stats

from rarerain._statistics.areal.outline import Outline, rectangle
from rarerain._statistics.transposition import fields, watching
from rarerain._statistics.transposition.counts import Count, counts
from rarerain._statistics.transposition.fields import Footprint
from rarerain._statistics.transposition.joining import Join, joined_mm
from rarerain._statistics.transposition.placings import Kernel, Placed, Placings
from rarerain._status import Status
from tests.statistics.builders import KM_PER_DEGREE, records_at

LATITUDE, LONGITUDE = np.meshgrid(60 + 0.01 * np.arange(8), 0.01 * np.arange(9), indexing="ij")
PLACINGS = Placings(np.array([0, 1, 0, 1]), np.array([80.0, 120, 100, 60]), np.array([0.01, 0.002, 0.004, 0.1]))


def footprint(*box):
    return Footprint.of(Outline(rectangle(*box)), LATITUDE, LONGITUDE)


def test_a_footprint_holds_the_shares_of_the_cells_that_a_box_covers():
    found = footprint(60.015, 0.035, 60.03, 0.065)
    assert found.weights == approx(np.array([[2, 2, 2], [1, 1, 1]]) / 9, abs=1e-3)
    assert (found.corner, found.middle, found.covered_share) == ((2, 4), (0, 1), approx(1))
    assert footprint(60.015, 0.065, 60.03, 0.105).covered_share == approx(0.5, abs=1e-3)


def test_a_catchment_smaller_than_a_cell_takes_the_one_that_holds_most_of_it():
    found = footprint(60.014, 0.031, 60.018, 0.034)
    assert (found.weights.tolist(), found.corner) == ([[1]], (2, 3))


@pytest.mark.parametrize("south", [60.076, 61])
def test_a_catchment_off_the_grid_has_no_footprint(south):
    assert footprint(south, 0.01, south + 0.02, 0.05) is None


def test_cells_have_the_areas_of_spherical_geometry():
    expected = (0.01 * KM_PER_DEGREE) ** 2 * np.cos(np.radians(LATITUDE))
    assert fields.cell_areas_km2(LATITUDE, LONGITUDE) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("wetness", "gaps"), [(1, True), (1, False), (0, True)])
def test_catchment_means_are_weighted_means_of_the_cells_seen_if_they_cover_nine_tenths(wetness, gaps):
    rain = wetness * np.random.default_rng(0).exponential(5, (5, 4, 6)) * np.array([1, 0, 1, 1, 1])[:, None, None]
    if gaps:
        rain[2:4, 1, 2] = rain[4, 2, 3] = nan
    weights = np.array([[0.05, 0.1, 0.12], [0.2, 0.23, 0.3]])
    windows = sliding_window_view(rain, (2, 3), axis=(1, 2))
    seen = (~np.isnan(windows) * weights).sum(axis=(3, 4))
    expected = np.where(seen > 0.899, np.nansum(windows * weights, axis=(3, 4)) / seen, nan)
    assert fields.catchment_means(rain, weights) == approx(expected, nan_ok=True)


def test_window_sums_make_good_one_missing_step_in_ten_and_no_more():
    depths = np.arange(12.0)
    assert fields.window_sums(depths, 10).tolist() == [45, 55, 65]
    depths[[0, 1]] = nan
    assert fields.window_sums(depths, 10) == approx([nan, 60, 65], nan_ok=True)


def test_the_wettest_window_is_the_middle_of_a_tie_unless_the_tie_is_of_two_storms():
    totals = np.array([[1, 5, 5, 5, 0], [5, 0, 0, 0, 5], [0, 1, 2, 9, 3]]).T
    assert fields.wettest_windows(totals).tolist() == [2, 0, 3]


def test_a_missing_step_of_a_hyetograph_takes_the_mean_of_the_others():
    table = np.array([[9, 1, nan, 3], [5, 6, 7, 8]]).T
    assert fields.steps_of_windows(table, 3, np.array([1, 0]), np.arange(2)).tolist() == [[1, 2, 3], [5, 6, 7]]


def test_windows_that_touch_are_one_storm():
    peaks = np.array([5, 0, 6, 0, 0, 5, 4.9])
    assert fields.storm_spans(peaks, 2, 5) == [(0, 2), (5, 5)]
    assert fields.storm_spans(peaks, 2, 7) == []


@pytest.mark.parametrize("storms", [1, 3, 5, 99])
def test_the_threshold_is_the_last_before_brute_force_counts_too_many_storms(storms):
    peaks = np.maximum(np.random.default_rng(0).normal(1, 1, 60), 0)
    levels = np.sort(peaks[peaks > 0])[::-1]
    few_enough = np.cumprod([1 + np.sum(np.diff(np.flatnonzero(peaks >= level)) > 3) <= storms for level in levels])
    assert fields.threshold_for(peaks, 3, storms) == levels[few_enough.sum() - 1]


def test_placings_arrive_as_scipys_poisson_process():
    placed = Placed(PLACINGS, 2, None)
    chances = [placed.exceedance(depth) for depth in (121, 120, 90, 80, 1)]
    assert chances == approx(stats.poisson.sf(0, [0, 0.002, 0.006, 0.016, 0.116]))
    depths = [placed.depth(chance) for chance in (0.001, chances[1], 0.003, chances[3], 0.2)]
    assert depths == approx([nan, 120, 100, 80, nan], nan_ok=True)
    assert placed.shares(80) == approx([14 / 16, 2 / 16])


def test_a_kernel_scales_the_rate_by_how_stormy_the_catchments_neighbourhood_is():
    placed = Placed(PLACINGS, 2, Kernel(near=np.array([5.0, 1]), everywhere=np.array([1.0, 1])))
    assert placed.exceedance(100) == approx(stats.poisson.sf(0, 3 * 0.006))


def test_resamples_lack_the_greatest_storm_as_often_as_a_poisson_count_is_zero():
    depths = Placed(PLACINGS, 2, None).resampled_depths(np.array([0.001]), 2000, 0)
    assert np.mean(depths == 120) == approx(1 - np.exp(-1), abs=0.03)


def test_gauges_stand_for_discs_less_what_is_nearer_to_another():
    disc, segment = np.pi * 25**2, 25**2 * (2 * np.pi / 3 - np.sin(2 * np.pi / 3)) / 2
    found = watching.cell_areas_km2(np.array([[0.0, 0], [25, 0], [25, 0], [0, 99]]))
    assert found == approx([disc - segment, (disc - segment) / 2, (disc - segment) / 2, disc], rel=0.015)
    assert watching.cell_areas_km2(np.zeros((1, 2))) == approx([disc], rel=0.015)


def test_cells_are_pooled_from_the_wettest_to_the_first_under_three_eighths_of_it():
    areas, depths = watching.depth_area_of_cells(np.array([10.0, 20, 10, 20, 40]), np.array([60.0, 20, 80, 30, 5]))
    assert (areas.tolist(), depths.tolist()) == ([10, 20, 40, 60], [80, 70, 50, 40])
    assert watching.depth_area_of_cells(np.ones(4), np.array([80.0, 1, 1, 1]))[0].tolist() == [1, 2, 3]


def test_an_exact_storm_is_recovered_from_three_cells_and_not_from_two():
    areas = np.array([0, 100, 700, 3000.0])
    depths = 300 * np.exp(-0.004 * areas**0.7)
    assert watching.fit_cells(areas, depths) == approx((300, 0.004, 0.7), rel=1e-4)
    assert watching.fit_cells(areas[:3], depths[:3]) == approx((300, nan, nan), nan_ok=True)


@pytest.mark.parametrize("copies", [1, 4])
def test_limits_on_a_count_are_garwoods_from_scipy_widened_by_gauges_that_share_storms(copies):
    depths = np.tile(np.where(np.arange(1000) < 6, 100.0, 0), (copies, 1))
    records = records_at(np.arange(copies), depths).with_dry_years_apart(0.5)
    some, none = counts(records, np.array([100.0, 200]), np.array([0.005, 0.001]))
    assert some[:4] == (100, 1000 * copies, 5 * copies, 6 * copies)
    assert (some.lower, some.upper) == approx(copies * stats.chi2.ppf([0.005, 0.995], [12, 14]) / 2, rel=0.01)
    assert (none.seen, none.lower, none.upper) == approx((0, 0, -copies * np.log(0.005)), rel=0.01)


@pytest.mark.parametrize(
    ("expected", "limits", "status"),
    [
        (59, (80, 100), Status.MODEL_TOO_LOW),
        (61, (80, 100), Status.OK),
        (134, (80, 100), Status.OK),
        (136, (80, 100), Status.MODEL_TOO_HIGH),
        (59, (50, 150), Status.OK),
        (136, (50, 150), Status.OK),
    ],
)
def test_a_model_fails_only_outside_the_limits_and_a_factor_of_one_and_a_half(expected, limits, status):
    assert Count(100, 5000, expected, 90, *limits).status is status


@pytest.mark.parametrize(
    ("ends", "join"), [((20, 9000), (100, 2000)), ((120, 1500), (120, 1500)), ((500, 300), (500, 5000))]
)
def test_a_join_spans_the_overlap_from_100_years_and_at_least_a_factor_of_ten(ends, join):
    assert Join.between(*ends) == join


def test_the_joined_curve_is_a_geometric_blend_on_scipys_gumbel_scale_that_never_falls():
    halfway = 1 / stats.gumbel_r.sf(stats.gumbel_r.isf([1 / 100, 1 / 1000]).mean())
    weights = Join(100, 1000).weights(np.array([50, halfway, 1000, 5000, 9000]))
    found = joined_mm(np.array([90, 100, nan, nan, nan]), np.array([nan, 400, 150, 250, nan]), weights)
    assert found == approx([90, 200, 200, 250, nan], nan_ok=True)
