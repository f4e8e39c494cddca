import os
import shutil
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

import rarerain
from rarerain._cli import cli
from tests.support import build_example_store, maxima_frame

pytest_plugins = ["tests.services"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def is_quick(item):
    # The example store is no service, but takes ten seconds to build.
    has_needs = {"real_data", "postgres_url", "redis_url", "serving", "example_store"} & set(item.fixturenames)
    return not (has_needs or item.get_closest_marker("service") or item.get_closest_marker("slow"))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out what needs a service or real data, or is slow")


def pytest_collection_modifyitems(config, items):
    """The slowest files start first, so that no worker is left running one alone at the end."""
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)
    items.sort(key=lambda item: item.path.name not in ("test_faults.py", "test_airflow.py"))


@pytest.fixture(autouse=True)
def _no_ambient_store(monkeypatch, tmp_path):
    monkeypatch.delenv("RARERAIN_STORE", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real networks, which may not be passed on with the project."""
    folder = Path(os.environ.get("RARERAIN_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        (pytest.fail if os.environ.get("RARERAIN_REQUIRE_DATA") == "1" else pytest.skip)(f"no real data in {folder}")
    return folder


@pytest.fixture(scope="session")
def real_store(real_data, tmp_path_factory):
    """The store of a real network, by name. Tests share it, and must not write to it."""

    @cache
    def store_of(network):
        folder = tmp_path_factory.mktemp(network)
        rarerain.load(*sorted((real_data / network).iterdir()), store=folder)
        return folder

    return store_of


@pytest.fixture(scope="session")
def simulated():
    return rarerain.simulate_network(gauges=80, years=70, seed=1)


@pytest.fixture(scope="session")
def simulated_store(simulated, tmp_path_factory):
    """Tests share it, and must not write to it."""
    folder = tmp_path_factory.mktemp("simulated")
    rarerain.init(folder, {name: {"min_years": 30, "station_years": 1000} for name in ("lh_moments", "lh_regression")})
    rarerain.load(simulated.gauges, simulated.annual_maxima, store=folder)
    rarerain.refit(folder)
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 150)), store=folder)
    rarerain.refit(folder)
    return folder


@pytest.fixture(scope="session")
def example_store(simulated_store, tmp_path_factory):
    """That store with simulated readings, a catchment and a storm model as well, for the manual's examples."""
    folder = shutil.copytree(simulated_store, tmp_path_factory.mktemp("example") / "store")
    return build_example_store(folder)


@pytest.fixture(scope="session")
def analyst(simulated_store):
    return rarerain.connect(simulated_store)


@pytest.fixture
def command():
    """Run the command line. Any exception that would show as a traceback fails the test."""
    return lambda *words, **how: CliRunner().invoke(cli, [str(word) for word in words], catch_exceptions=False, **how)
