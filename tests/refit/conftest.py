import shutil

import pytest

import rarerain
from rarerain._store.folder import Store


@pytest.fixture(scope="session")
def wide():
    """Simulated, and far wider than any method's reach."""
    return rarerain.simulate_network(gauges=150, years=40, radius_km=750, durations_hours=[6, 24], seed=5)


@pytest.fixture(scope="session")
def _fitted(wide, tmp_path_factory):
    store = tmp_path_factory.mktemp("fitted")
    settings = {
        "estimates": {"return_periods": [2, 100]},
        "limits": {"resamples": 19},
        "refit": {"shard_sites": 60},
        "lh_regression": {"min_years": 25, "station_years": 150, "regression_gauges": 12},
        "schaefer": {"gauges_per_bin": 3},
        "lh_moments": {"min_years": 25, "station_years": 150},
    }
    rarerain.init(store, settings)
    rarerain.load(wide.gauges, wide.annual_maxima, store=store)
    rarerain.refit(store)
    return store


@pytest.fixture
def store(_fitted):
    """The default store: loads 1 and 2 of `wide`, and refit 1."""
    shutil.copytree(_fitted, Store.at().root)
    return Store.at()
