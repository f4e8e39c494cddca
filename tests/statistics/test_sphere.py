"""Distances and searches, against the arctangent formula for a great circle and a look at every point."""

import numpy as np
import pytest

from rarerain._statistics.spatial import sphere

RANDOM = np.random.default_rng(0)
EVERYWHERE = sphere.locate(np.degrees(np.arcsin(RANDOM.uniform(-1, 1, 400))), RANDOM.uniform(-180, 180, 400))
PLACES = sphere.unit_vectors(np.array([90.0, -90, 0, 0, 42]), np.array([0.0, 0, 180, 0, -73]))


def true_km(vectors, place):
    return 6371.0088 * np.arctan2(np.linalg.norm(np.cross(vectors, place), axis=1), vectors @ place)


def test_the_axes_point_to_the_poles_and_the_meridians_of_0_and_90_east():
    assert sphere.unit_vectors(np.array([0.0, 0, 90]), np.array([0.0, 90, 0])) == pytest.approx(np.eye(3))


@pytest.mark.parametrize("farthest_degrees", [0.001, 11.4, 179])
def test_distances_are_good_to_a_millimetre_by_the_series_and_beyond_it(farthest_degrees):
    vectors = sphere.unit_vectors(np.zeros(40), np.linspace(0, farthest_degrees, 40))
    expected, found = true_km(vectors, vectors[0]), np.zeros(40)
    sphere.distances_km(vectors[0], np.ascontiguousarray(vectors.T), 40, found)
    assert found == pytest.approx(expected, abs=5.5e-7)
    assert [sphere.distance_km(vector, vectors[0]) for vector in vectors] == pytest.approx(expected, abs=5.5e-7)


@pytest.mark.parametrize("radius_km", [1.0, 1500.0, 9000.0, 30_000.0])
def test_a_search_finds_every_point_in_range_in_order_even_at_the_poles_and_the_180th_meridian(radius_km):
    for place in PLACES:
        distances_km = true_km(EVERYWHERE.vectors, place)
        expected = np.argsort(distances_km)[: (distances_km <= radius_km).sum()]
        found = sphere.within(EVERYWHERE, place, radius_km)
        assert found.indices.tolist() == expected.tolist()
        assert found.distances_km == pytest.approx(distances_km[expected], abs=1e-6)


def test_points_on_the_edge_are_in_range_and_tie_in_order_of_their_index():
    locations = sphere.locate(np.array([0.0, 1, 0, -1]), np.array([1.0, 0, -1, 0]))
    edge_km = sphere.distance_km(locations.vectors[0], PLACES[3])
    assert sphere.within(locations, PLACES[3], edge_km).indices.tolist() == [0, 1, 2, 3]
    assert not len(sphere.within(locations, PLACES[3], edge_km - 1e-6).indices)


@pytest.mark.parametrize(("count", "radius_km"), [(7, np.inf), (7, 1000.0), (500, np.inf)])
def test_the_nearest_points_are_as_many_as_were_asked_for_or_as_are_in_range(count, radius_km):
    distances_km = true_km(EVERYWHERE.vectors, PLACES[4])
    expected = np.argsort(distances_km)[: min(count, (distances_km <= radius_km).sum())]
    assert sphere.nearest(EVERYWHERE, PLACES[4], count, radius_km).indices.tolist() == expected.tolist()


def test_the_distances_to_the_nearest_point_and_to_the_farthest():
    distances_km = np.array([true_km(EVERYWHERE.vectors, place) for place in PLACES])
    least_km = distances_km.min(axis=1)
    expected = np.where(least_km <= least_km.mean(), least_km, np.inf)
    assert sphere.nearest_km(EVERYWHERE, PLACES, least_km.mean()) == pytest.approx(expected)
    assert sphere.farthest_km(EVERYWHERE, np.arange(9), PLACES[4]) == pytest.approx(distances_km[4, :9].max())


def test_crowded_keys_are_sorted_as_numpy_sorts_them():
    keys = np.append(np.random.default_rng(0).integers(0, 1000, 1000), 2**40)
    assert (sphere._ascending(keys.copy()) == np.sort(keys)).all()


def test_each_cell_along_the_hilbert_curve_touches_the_one_before():
    cells = np.indices((8, 8)).reshape(2, -1)
    latitude, longitude = (cells + 0.5) * 361 / 64 - [[90], [180]]
    steps = np.diff(cells[:, np.argsort(sphere.hilbert_distances(latitude, longitude))])
    assert (np.abs(steps).sum(axis=0) == 1).all()
