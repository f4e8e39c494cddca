"""Variograms, maps and partitions. Expected values come from PyKrige, NumPy, or a simulated field."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from pykrige import OrdinaryKriging
from scipy.spatial.distance import cdist

import rarerain
from tests.support import one

KM_PER_DEGREE = 6371.0088 * np.pi / 180
TRUTH = "{nugget: 0.2, sill: 1, range_km: 40}"


@pytest.fixture(scope="module")
def field():
    """600 simulated realisations at 80 gauges on the equator, where degrees are square."""
    random, connection = np.random.default_rng(0), rarerain.register(duckdb.connect())
    places = random.uniform(-1.5, 1.5, (80, 2))
    values = random.multivariate_normal(
        np.zeros(80), np.exp(-cdist(places, places) * KM_PER_DEGREE / 40) + 0.2 * np.eye(80), 600
    )
    north, east = np.tile(places, (600, 1)).T
    connection.register(
        "field",
        pd.DataFrame({"draw": np.repeat(np.arange(600), 80), "north": north, "east": east, "z": values.ravel()}),
    )
    return connection, places, values


def test_kriging_agrees_with_pykrige(field):
    connection, places, values = field
    targets = np.random.default_rng(1).uniform(-1.6, 1.6, (200, 2))
    model = {"psill": 1, "range": 3 * 40 / KM_PER_DEGREE, "nugget": 0.2}
    theirs = OrdinaryKriging(*places.T[::-1], values[0], "exponential", model, coordinates_type="geographic")
    expected = theirs.execute("points", *targets.T[::-1], backend="loop", n_closest_points=16)
    ours = pd.DataFrame(
        one(connection, f"select kriged_map(north, east, z, ?, 0, {TRUTH}) from field where draw = 0", targets.tolist())
    )
    np.testing.assert_allclose([ours.value, ours.variance], expected, atol=1e-8, rtol=0)


@pytest.mark.parametrize("direction", [None, 0, 60])
def test_the_sample_variogram_matches_numpy(field, direction):
    connection, places, values = field
    first, second = np.tril_indices(80, -1)
    north, east = (places[first] - places[second]).T
    kept = np.hypot(north, east) * KM_PER_DEGREE <= 100
    if direction is not None:
        kept &= np.abs((np.degrees(np.arctan2(east, north)) - direction + 90) % 180 - 90) <= 22.5
    [lag] = one(connection, "select sample_variogram(north, east, z, draw, 1, 100, ?) from field", direction)
    assert lag["pairs"] == 600 * kept.sum()
    assert lag["semivariance"] == pytest.approx(np.mean((values[:, first[kept]] - values[:, second[kept]]) ** 2) / 2)


def test_the_simulated_variogram_is_recovered(field):
    fit = one(field[0], "select variogram_fit(north, east, z, realisation := draw) from field")
    assert (fit["nugget"], fit["sill"], fit["range_km"]) == pytest.approx((0.2, 1, 40), rel=0.15)


def test_cross_validation_takes_order_1_for_a_steep_plane_which_it_then_follows(field):
    [cell] = one(
        field[0],
        f"select kriged_map(north, east, z / 100 + 30 * north, [[2, 0]], null, {TRUTH}) from field where draw = 0",
    )
    assert (cell["drift_order"], cell["value"]) == (1, pytest.approx(60, abs=0.1))
    errors = (
        field[0]
        .sql(
            f"select unnest(e, recursive := true) from (select kriging_errors(north, east, z, {TRUTH}) as e "
            "from field where draw < 60 group by draw)"
        )
        .df()
    )
    assert errors.query("drift_order == 0").chosen.mean() > 0.5
    assert errors.error_over_variance.mean() == pytest.approx(1, abs=0.1)


def test_partition_tests_reject_at_their_nominal_rate_and_see_a_real_step(field):
    tests = "select unnest(partition_tests(north, east, {}, north > 0, {})) from field group by draw order by draw"
    null, stepped = (
        field[0].sql(tests.format(z, TRUTH)).df()[["p_t1", "p_t2", "p_t3"]] < 0.05
        for z in ("z", "z + 3 * (north > 0)::integer")
    )
    assert list(null.mean()) == pytest.approx([0.05] * 3, abs=0.025)
    assert stepped.p_t3.mean() > 0.95
    assert (stepped.p_t2 == null.p_t2).all()


@pytest.mark.parametrize(
    ("call", "rows", "status"),
    [
        ("variogram_fit(north, east, 7)", 80, "no spread"),
        ("variogram_fit(north, east, z)", 3, "too few gauges"),
        ("variogram_fit(north, east, z)", 0, "too few gauges"),
        ("kriged_map(north, east, z, [[0, 73]])[1]", 80, "no gauges in range"),
        ("kriged_map(north, east, z)[1]", 3, "too few gauges"),
        ("kriged_map(north, east, z, [[0, 0]])[1]", 0, "too few gauges"),
        ("kriged_map(0, east, z, [[1, 0]], 1)[1]", 80, "gauges in a line"),
        ("kriged_map(round(north), round(east), z, [[0, 0]], 0, {slope: 1})[1]", 80, "ok"),
        ("partition_tests(north, east, z, 'one')", 2, "too few gauges"),
    ],
)
def test_thin_data_get_a_status(field, call, rows, status):
    assert one(field[0], f"select {call} from (from field where draw = 0 limit {rows})")["status"] == status


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("kriged_map(north, east, z, [null, [0, 0]])", "no NULL"),
        ("kriged_map(north, east, z, [[0, 0], null])", "no NULL"),
        ("partition_tests(round(north), round(east), z, north > 0, {sill: 1, range_km: 40})", "share a spot"),
    ],
)
def test_what_would_mislead_is_refused(field, call, cause):
    with pytest.raises(duckdb.Error, match=cause):
        one(field[0], f"select {call} from field where draw = 0")
