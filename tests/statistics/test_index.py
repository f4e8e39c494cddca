"""The index rainfall at a place, and the drifts and descriptors that help to krige it."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import nan
from pytest import approx
from scipy.spatial.distance import cdist

from rarerain._statistics.descriptors import as_given, describe
from rarerain._statistics.index import Guide, IndexField, Levels, median_levels
from rarerain._statistics.records import Places
from rarerain._statistics.spatial.drift import drift_offsets, drift_slope
from rarerain._statistics.spatial.fading import borrowed, faded
from rarerain._statistics.spatial.local import Neighbourhood, _own_record, _Sample
from rarerain._statistics.spatial.local_variogram import local_variogram
from rarerain._statistics.spatial.sphere import unit_vectors
from tests.statistics.builders import locations_at, records_at, smoothstep, vectors_at

EAST_KM, NORTH_KM = np.random.default_rng(0).uniform(-40, 40, (2, 16))
HEIGHTS_M = np.random.default_rng(1).uniform(100, 1500, 16)
ANNUAL_MM = np.random.default_rng(2).uniform(500, 2000, 16)
NEIGHBOURHOOD = Neighbourhood(8, 12, 200.0)
CENTRE = Places(vectors_at(0), {})


def network(**descriptors):
    return records_at(EAST_KM, np.ones((16, 30)), NORTH_KM, descriptors=descriptors)


def index_of(logs, variance=0.0, own_km=0.0, guide=None, **descriptors):
    levels = Levels(logs, np.full(16, variance))
    return IndexField(network(**descriptors), levels, tuple(descriptors), NEIGHBOURHOOD, own_km, guide)


def test_the_stated_variance_of_a_log_median_is_that_of_simulated_records():
    records = records_at(np.zeros(3000), np.random.default_rng(0).normal(50, 10, (3000, 101)))
    levels = median_levels(records, records.median_mm)
    assert levels.values.mean() == approx(np.log(50), abs=0.002)
    assert levels.unit_variances.mean() / 101 == approx(levels.values.var(), rel=0.07)


def test_fading_is_the_smoothstep():
    assert faded(np.array([0, 10, 15, 20, 30, 99.0]), 10.0, 30.0) == approx([1, 1, 27 / 32, 0.5, 0, 0])


def test_a_place_borrows_only_from_gauges_within_three_km():
    values, certainty = borrowed(locations_at([0, 3.2]), np.array([100.0, 400]), vectors_at([0, 1.2, -3.1]))
    weights = smoothstep(np.array([0.6, 1 / 3])) / (1 + np.array([1.2, 2]) ** 2)
    assert values == approx([100, np.average([100, 400], weights=weights), nan], rel=1e-3, nan_ok=True)
    assert certainty == approx([1, smoothstep(0.6), 0], abs=1e-3)


@pytest.mark.parametrize(
    ("known", "gauges", "slope_is_known", "support"),
    [(6, 8, False, 1), (6, 10, False, 0), (4, 4, False, 0.5), (3, 3, False, 0), (2, 2, True, 1)],
)
def test_a_drift_needs_three_gauges_in_four_and_five_in_all(known, gauges, slope_is_known, support):
    values = np.where(np.arange(gauges) < known, np.arange(gauges), nan)
    assert drift_offsets(values, 1.0, np.ones(gauges), np.ones(gauges), slope_is_known)[1] == approx(support)


@pytest.mark.parametrize(("slope_is_known", "held"), [(False, 5), (True, 9)])
def test_a_place_is_held_within_the_gauges_range_unless_the_slope_is_known(slope_is_known, held):
    offsets, _ = drift_offsets(np.array([1, 2, 3, 4, 5, nan]), 9.0, np.ones(6), np.ones(6), slope_is_known)
    assert offsets + held == approx([1, 2, 3, 4, 5, 3])


def test_a_gauge_that_lacks_the_descriptor_is_like_those_near_the_place():
    offsets, _ = drift_offsets(
        np.array([0, 17, 17, nan]), 0.0, np.array([1, 0.5, 0.5, 0.1]), np.array([0.0, 1, 1, 1]), True
    )
    assert offsets[3] == approx(np.average([0, 17], weights=[1, 2**-4]))


def test_ten_gauges_keep_three_quarters_of_their_own_nugget_and_lean_on_the_usual_slope_for_the_rest():
    apart_km = cdist(*[np.column_stack([EAST_KM, NORTH_KM])[:10]] * 2)
    found = local_variogram(apart_km, np.random.default_rng(0).normal(size=10), np.zeros(10), np.ones(10), 100.0, 1e-4)
    assert (found.nugget, found.slope) == approx((0.75 * 1e-4, 0.25 * 2e-4))


def test_records_at_a_place_keep_half_of_a_difference_of_two_and_a_half_standard_errors():
    # Weighted by precision, these two lie 0.5 above the kriged value, with a variance of 0.04.
    sample = _Sample(np.zeros(2), np.zeros((2, 2)), np.ones(2), np.array([4.6, 4.1]), np.array([0.05, 0.2]), 1.0)
    assert _own_record(sample, 4.0, 1.0) == approx((0.5 / 2, 0.5**2 / 4 + 0.04 / 4), rel=1e-4)


def test_an_exact_slope_is_learnt_in_full_and_alike_gauges_keep_the_usual_one():
    apart_km, offsets = np.ones((6, 6)), np.arange(6.0)
    assert drift_slope(apart_km, 3 - 0.4 * offsets, offsets, np.ones(6), 50.0, 2.0) == approx((-0.4, 0), abs=1e-9)
    assert drift_slope(apart_km, offsets, np.ones(6), np.ones(6), 50.0, 2.0) == (2, 1)


def test_local_variograms_of_a_simulated_field_are_right_on_average_despite_sampling_error():
    random = np.random.default_rng(0)
    apart_km, lags = cdist(*[random.uniform(0, 70, (30, 2))] * 2), np.array([10, 30])
    fields = random.multivariate_normal(np.zeros(30), np.exp(-apart_km / 20) + 0.5 * np.eye(30), 40)
    models = [local_variogram(apart_km, field, np.full(30, 0.3), np.ones(30), 100.0, np.inf) for field in fields]
    found = [nugget - sill * np.expm1(-lags / range_km) + slope * lags for nugget, sill, range_km, slope in models]
    # Thirty gauges keep 29 parts in 32 of their own variogram.
    assert np.mean(found, axis=0) == approx(29 / 32 * (0.2 - np.expm1(-lags / 20)), rel=0.12)


@pytest.mark.parametrize(
    ("name", "at_gauges", "at_place", "truth"),
    [
        ("elevation_m", HEIGHTS_M, 1200, lambda metres: 3 + metres / 3000),
        ("mean_annual_mm", ANNUAL_MM, 1200, lambda mm: 0.5 * np.log(mm)),
    ],
)
def test_a_simulated_drift_is_followed_as_far_as_the_descriptor_is_certain(name, at_gauges, at_place, truth):
    places = Places(vectors_at([0, 0, 0]), {name: np.array([at_place, at_place, nan])}, {name: np.array([1, 0.5, 1])})
    found = index_of(truth(at_gauges), **{name: at_gauges}).at(places)
    assert found.values[0] == approx(truth(at_place))
    assert found.values[1] == approx(found.values[[0, 2]].mean(), abs=0.03)
    assert found.values[2] == approx(index_of(truth(at_gauges)).at(CENTRE).values[0])
    assert found.drifts.tolist() == [0, 0, -1]


def test_a_guide_carries_its_simulated_pattern_to_gauges_that_are_left_out():
    daily = 4 + HEIGHTS_M / 3000
    guided = index_of(0.6 * daily, guide=Guide(index_of(daily, own_km=1.0), 0.8), elevation_m=ANNUAL_MM)
    found = guided.leave_one_out()
    assert found.values == approx(0.6 * daily, abs=1e-3)
    assert (found.drifts == 1).all() and not (found.gauges == np.arange(16)[:, None]).any()


def test_weights_sum_to_one_and_carry_the_sampling_variance_of_thirty_years():
    logs = HEIGHTS_M / 3000
    found = index_of(logs, variance=0.09).at(CENTRE)
    [weights], [gauges], distances = found.weights, found.gauges, np.sort(np.hypot(EAST_KM, NORTH_KM))
    assert (weights.sum(), weights @ logs[gauges]) == approx((1, found.values[0]))
    assert found.sampling_variances == approx(weights @ weights * 0.09 / 30)
    assert (found.nearest_km[0], found.search_km[0]) == approx(distances[[0, 12]], rel=1e-3)


def test_a_record_that_stands_out_keeps_its_own_value_and_only_on_its_own_ground():
    logs, places = np.append(5.0, np.full(15, 4.0)), Places(vectors_at(EAST_KM[0] + np.array([0, 5]), NORTH_KM[0]), {})
    own, smoothed = (index_of(logs, 0.3, own_km).at(places).values for own_km in (0.5, 0.0))
    assert abs(own[0] - 5) < abs(smoothed[0] - 5)
    assert own[1] == approx(smoothed[1], abs=0.02)


def test_the_index_has_no_jump_as_gauges_enter_and_leave():
    """A jump would show as one step far larger than those on either side of it."""
    field = index_of(HEIGHTS_M / 3000, 0.09)
    steps = np.diff(field.at(Places(vectors_at(np.linspace(-10, 10, 201)), {})).values)
    assert np.abs(np.diff(steps)).max() < 0.3 * np.abs(steps).max()


@pytest.mark.parametrize(("east_km", "edge_km"), [(150, lambda nearest: 1.4 * nearest + 1), (230, lambda km: km + 50)])
def test_a_far_cluster_is_searched_well_past_its_nearest_gauge_however_few_are_wanted(east_km, edge_km):
    field, place = index_of(HEIGHTS_M / 3000), Places(vectors_at(east_km), {})
    two, three = (replace(field, neighbourhood=Neighbourhood(count, count, 200.0)).at(place) for count in (2, 3))
    assert two.search_km == approx(edge_km(np.hypot(EAST_KM - east_km, NORTH_KM).min()), rel=1e-3)
    assert two.values == approx(three.values)


def test_a_descriptor_is_the_places_own_or_kriged_or_a_blend_by_certainty():
    name, gauges = "mean_annual_mm", network(mean_annual_mm=np.append(nan, np.full(15, 400.0)))
    places = Places(
        vectors_at([0, 0, 0, 900]), {name: np.array([900, nan, 900, 900])}, {name: np.array([1, 1, 0.5, 0.5])}
    )
    found = describe(name, places, gauges, NEIGHBOURHOOD)
    assert as_given(name, found.values) == approx([900, 400, np.sqrt(400 * 900), 900])
    assert found.kriged.tolist() == [False, True, True, True]


def test_coordinates_are_descriptors_in_degrees():
    places = Places(unit_vectors(np.array([-37.0]), np.array([145.0])), {})
    found = [describe(name, places, network(), NEIGHBOURHOOD).values[0] for name in ("latitude", "longitude")]
    assert found == approx([-37, 145])
