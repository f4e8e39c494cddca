"""No jumps in space: a property, tried on simulated gauges and at two real places that had them."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import rarerain
from benchmarks.continuity import estimates, largest_step
from rarerain._estimation.archive import Archive
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._registry import METHODS
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from tests.support import query


def largest_change(store, method, hours, years, starts):
    snapshot = open_snapshot(Store.at(store))
    depths = partial(estimates, Estimator(Archive(snapshot)), Basis(method, snapshot.settings), hours, years)
    return largest_step(depths, np.array(starts), seed=0)[0]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "years"), [*((method, 2.0) for method in METHODS), ("smooth", 1000.0)])
def test_ten_metres_hardly_move_an_index_at_a_gauge_between_gauges_or_far_outside(
    simulated, simulated_store, method, years
):
    gauges = simulated.gauges.to_pandas()[["latitude", "longitude"]].to_numpy()
    starts = [*gauges[:2], (42.65, -73.75), (45.9, -73.75)]
    assert 0 < largest_change(simulated_store, method, 6.0, years, starts) < 0.2


def test_the_search_finds_a_jump_where_there_is_one():
    change, where = largest_step(
        lambda points: np.where(points[:, 0] > 10.01, 1.02, 1.0), np.array([[10.0, 20.0]] * 3), 0
    )
    assert (change, where[0]) == pytest.approx((2, 10.01), abs=1e-3)


@pytest.mark.parametrize(("network", "place"), [("australia", (-32.2, 116.3322)), ("florida_daily", (30.6, -85.4))])
@pytest.mark.parametrize("method", ["forgex", "smooth"])
def test_real_places_have_no_jumps(real_store, network, place, method):
    assert 0 < largest_change(real_store(network), method, 24.0, 2.0, [place] * 4) < 0.5


@pytest.mark.slow
def test_a_site_is_refitted_when_a_gauge_beside_it_lends_a_new_elevation(simulated):
    site = pd.DataFrame({"site_id": ["dam"], "latitude": [42.65], "longitude": [-73.75]})
    rarerain.init(settings={"refit": {"gauges_are_sites": False}, "limits": {"stored_for": []}})
    rarerain.load(simulated.gauges, simulated.annual_maxima, site)
    rarerain.refit()
    for latitude, changes in ((42.70, False), (42.655, True)):
        rarerain.load(
            pd.DataFrame([{"gauge_id": "new", "latitude": latitude, "longitude": -73.75, "elevation_m": 900}])
        )
        assert bool(rarerain.refit().estimates_changed) == changes
    stored, fresh = query(
        "select depth_mm, design_depth(latitude, longitude, 24, 100) from design_rainfall "
        "where duration_hours = 24 and return_period = 100"
    )[0]
    assert stored == pytest.approx(fresh)
