import numpy as np
import pytest
from pykrige.core import great_circle_distance
from pykrige.ok import OrdinaryKriging
from pykrige.uk import UniversalKriging
from scipy.spatial.distance import cdist

from rarerain._statistics.spatial.kriging import factor_system, kriging_weights
from rarerain._statistics.spatial.local import Field, Neighbourhood, Targets, interpolate
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, distance_km, locate, nearest, unit_vectors, within
from rarerain._statistics.spatial.variogram import fit_exponential

NEIGHBOURHOOD = Neighbourhood(16, 48, 200.0)


def field_of(latitude, longitude, values, lengths, unit_variance=0.15):
    locations = locate(np.array(latitude, float), np.array(longitude, float))
    return Field(
        locations,
        np.array(values, float),
        np.full(len(values), unit_variance),
        np.array(lengths),
        np.empty((0, len(values))),
        np.empty(0),
    )


def at(field, latitude, longitude):
    vectors = unit_vectors(np.atleast_1d(latitude), np.atleast_1d(longitude))
    none = np.empty((0, len(vectors)))
    return interpolate(field, Targets(vectors, none, none, np.full(len(vectors), -1)), NEIGHBOURHOOD)


@pytest.mark.parametrize("place", [(0.0, 179.9), (89.5, 10.0), (-37.0, 145.0)])
def test_neighbours_match_pykrige_great_circles_anywhere_on_earth(place):
    random = np.random.default_rng(0)
    latitude, longitude = np.degrees(np.arcsin(random.uniform(-1, 1, 3000))), random.uniform(-180, 180, 3000)
    expected = np.radians(great_circle_distance(place[1], place[0], longitude, latitude)) * EARTH_RADIUS_KM
    locations, vector = locate(latitude, longitude), unit_vectors(*np.array(place)[:, None])[0]
    found = within(locations, vector, 3000.0)
    assert list(found.indices) == list(np.argsort(expected)[: (expected <= 3000).sum()])
    assert found.distances_km == pytest.approx(expected[found.indices], abs=1e-6)
    assert list(nearest(locations, vector, 7, np.inf).indices) == list(found.indices[:7])


@pytest.mark.parametrize("radius_km", [0, 30, 200, 9000, np.inf])
def test_the_search_finds_what_measuring_to_every_point_finds(radius_km):
    random = np.random.default_rng(1)
    for centre in [(0, 0), (0, 180), (0, 90), (90, 0), (-90, 0), *random.uniform([-90, -180], [90, 180], (20, 2))]:
        crowd = np.tile(centre, (random.choice([1, 100]), 1))  # Ties go by index.
        latitude, longitude = np.vstack([centre + random.normal(0, 2, (300, 2)), crowd]).T
        locations = locate(latitude, longitude)
        place = locations.vectors[-1]
        distances = np.array([distance_km(vector, place) for vector in locations.vectors])
        expected = np.argsort(distances, kind="stable")[: np.count_nonzero(distances <= radius_km)]
        assert list(within(locations, place, float(radius_km)).indices) == list(expected)


@pytest.mark.parametrize("order", [0, 1])
def test_weights_agree_with_pykrige(order):
    random = np.random.default_rng(order)
    points, values, target = random.uniform(0, 100, (30, 2)), random.normal(size=30), np.array([[41.0, 57.0]])
    model = {
        "variogram_model": "exponential",
        "variogram_parameters": {"psill": 2.0, "range": 90.0, "nugget": 0.3},
    }
    reference = (
        UniversalKriging(*points.T, values, drift_terms=["regional_linear"], **model)
        if order
        else OrdinaryKriging(*points.T, values, **model)
    )
    expected, expected_variance = reference.execute("points", *target.T)

    def drift(where):
        return np.vstack([np.ones(len(where)), *where.T][: 1 + 2 * order])

    def semivariances(where):
        return 2 * -np.expm1(-cdist(where, points) / 30)

    system = factor_system(semivariances(points), np.full(30, 0.3), drift(points))
    weights, variance = kriging_weights(system, semivariances(target)[0], drift(target)[:, 0].copy(), 0.0)
    assert (weights @ values, variance + 0.3) == pytest.approx((expected[0], expected_variance[0]), abs=1e-10)


def test_an_exact_exponential_variogram_is_recovered():
    lags = np.linspace(5, 200, 12)
    model = fit_exponential(lags, 0.1 + 0.5 * -np.expm1(-lags / 40), np.ones(12), 2.0, 500.0)
    assert model[:3] == pytest.approx((0.1, 0.5, 40), rel=0.05)


def test_gauges_at_one_spot_are_weighted_by_record_length():
    result = at(field_of([10, 10], [20, 20], [4.0, 4.05], [90, 10]), 10.0, 20.0)
    assert result.values[0] == pytest.approx(4.005)


def test_identical_gauges_without_any_spread_give_their_value():
    assert at(field_of([10] * 5, [20] * 5, [4.0] * 5, [30] * 5, unit_variance=0.0), 10.0, 20.0).values == pytest.approx(
        4
    )


def test_a_lone_gauge_is_trusted_less_with_distance_and_not_at_all_out_of_range():
    result = at(field_of([10], [20], [4.0], [30]), [10.1, 11.0, 12.0], [20.0] * 3)
    assert result.values[:2] == pytest.approx(4)
    assert result.variances[0] < result.variances[1]
    assert np.isnan(result.values[2])


@pytest.mark.compiled
def test_a_simulated_field_is_recovered_with_honest_variances():
    random = np.random.default_rng(3)
    points = random.uniform(-300, 300, (1500, 2))
    truth = np.linalg.cholesky(0.04 * np.exp(-cdist(points, points) / 80)) @ random.normal(size=1500)
    latitude, longitude = Plane(0, 180).unproject(points)
    lengths = random.integers(10, 90, 1000)
    observed = truth[:1000] + random.normal(size=1000) * np.sqrt(0.15 / lengths)
    result = at(field_of(latitude[:1000], longitude[:1000], observed, lengths), latitude[1000:], longitude[1000:])
    errors = result.values - truth[1000:]
    assert errors.std() < 0.5 * truth.std()
    assert 0.85 < (errors / np.sqrt(result.variances)).std() < 1.15
