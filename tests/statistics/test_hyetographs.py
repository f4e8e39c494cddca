"""Storms from a curve, published shapes, and the bursts in a gauge's readings."""

import numpy as np
import pytest
from pytest import approx

from rarerain._statistics.hyetographs.bursts import depth_passed, heaviest_bursts, median_shape, wettest_quarter
from rarerain._statistics.hyetographs.nested import NESTED, alternating_block, chicago, curve_through, euler_ii
from rarerain._statistics.hyetographs.shapes import PUBLISHED, Shape


def denver(minutes):
    """The depths in inches of the example in section 14.4 of Chow, Maidment and Mays (1988)."""
    return (96.6 / (minutes**0.97 + 13.9) * minutes / 60)[None]


def order_by_depth(storm):
    return np.argsort(-storm[0]).tolist()


def test_the_alternating_block_matches_chows_example_as_computed_apart():
    expected = [0.0242, 0.0334, 0.0497, 0.0838, 0.1777, 0.6930, 0.3076, 0.1172, 0.0633, 0.0403, 0.0282, 0.0211]
    assert alternating_block(denver, 10, 12)[0] == approx(expected, abs=6e-5)


def test_increments_go_where_each_method_says():
    assert order_by_depth(euler_ii(denver, 10, 10)) == [3, 2, 1, 0, 4, 5, 6, 7, 8, 9]
    assert order_by_depth(euler_ii(denver, 10, 4, peak_at=1)) == [3, 2, 1, 0]
    assert order_by_depth(alternating_block(denver, 10, 5, peak_at=0.25)) == [1, 2, 0, 3, 4]


def test_each_window_round_a_chicago_peak_holds_the_curves_depth():
    [storm] = chicago(denver, 10, 12, peak_at=0.25)
    assert [storm[3 - k : 3 + 3 * k].sum() for k in (1, 2, 3)] == approx(denver(np.array([40, 80, 120]))[0])
    assert order_by_depth(chicago(denver, 10, 21))[0] == 8


@pytest.mark.parametrize("method", NESTED)
@pytest.mark.parametrize("steps", [1, 7, 12])
def test_a_nested_storm_holds_the_curves_total_and_its_wettest_step(method, steps):
    storm = NESTED[method](denver, 10, steps)
    assert (storm.max(), storm.sum()) == approx(denver(np.array([10, 10 * steps]))[0])


def test_a_curve_is_a_power_law_between_durations_steady_below_them_and_never_falls():
    curve = curve_through(np.array([10.0, 40, 160]), np.array([[8.0, 18, 32], [8, 40, 32], [0, 0, 0]]))
    assert curve(np.array([0, 5, 20, 80.0])) == approx(np.array([[0, 4, 12, 24], [0, 4, 16, 32], [0, 0, 0, 0]]))


def test_shapes_have_their_published_shares_by_half_time_and_in_the_wettest_hour():
    by_half = {"nrcs_i": 0.684, "nrcs_ia": 0.664, "nrcs_ii": 0.663, "nrcs_iii": 0.5}
    by_half |= {"noaa_a": 0.4666, "noaa_b": 0.4729, "noaa_c": 0.4766, "noaa_d": 0.4791}
    by_half |= {"huff_1": 0.82, "huff_2": 0.70, "huff_3": 0.38, "huff_4": 0.28}
    wettest = {"nrcs_ii": 0.454, "noaa_a": 0.502, "noaa_b": 0.453, "noaa_c": 0.409, "noaa_d": 0.366}
    assert {name: PUBLISHED[name].fallen_by(0.5) for name in by_half} == approx(by_half, abs=5e-4)
    assert {name: PUBLISHED[name].wettest(1 / 24) for name in wettest} == approx(wettest, abs=5e-4)
    assert [wettest_quarter(PUBLISHED[f"huff_{quarter}"]) for quarter in (1, 2, 3, 4)] == [1, 2, 3, 4]


@pytest.mark.parametrize(("season", "fifth", "three_fifths"), [("winter", 0.4437, 0.8627), ("summer", 0.5135, 0.8677)])
def test_the_handbooks_profiles_hold_the_central_shares_computed_apart(season, fifth, three_fifths):
    shares = PUBLISHED[f"feh_{season}"].shares(5)
    assert (shares[2], shares[1:4].sum(), shares[0]) == approx((fifth, three_fifths, shares[4]), abs=6e-5)


def test_bursts_start_with_rain_keep_apart_and_have_no_missing_reading():
    rain = np.array([0, 0.1, 0.2, 0, 9, np.nan, 5, 4, 3, 0.3, 0, 0, 7])
    bursts = heaviest_bursts(rain, steps=2, apart=3, most=9)
    assert (bursts.starts.tolist(), bursts.depths_mm.tolist()) == ([6, 1, 9], [9, 0.3, 0.3])
    assert heaviest_bursts(rain, steps=2, apart=3, most=2).starts.tolist() == [6, 1]


def test_the_depth_that_is_passed_lies_halfway_to_the_next_peak():
    assert depth_passed(np.array([30.0, 20, 16]), np.array([1, 2, 3, 9])).tolist() == [25, 18, 8, 0]


def test_a_median_shape_is_the_middle_one_at_each_time():
    shapes = [Shape.of_steps(np.array(depths)) for depths in ([1.0, 9], [6.0, 14], [9.0, 1])]
    assert median_shape(shapes, 4, "", 5).shares(2) == approx([0.3, 0.7])
