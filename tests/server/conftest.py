import re
import sys
from contextlib import contextmanager

import httpx
import pandas as pd
import pytest

import rarerain
from tests.services import running
from tests.support import AWKWARD_CATCHMENT, AWKWARD_NAMES, maxima_frame, simulated_storms, wait_for


@pytest.fixture(scope="session")
def serving(tmp_path_factory):
    """Run the real command on a free port, and give a client of it."""

    @contextmanager
    def client_of(store, *words):
        log = tmp_path_factory.mktemp("server") / "log"
        with running(sys.executable, "-m", "rarerain", "serve", "--port", 0, "--store", store, *words, log=log):
            address = wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", log.read_text()), "the server")[0]
            with httpx.Client(base_url=address, timeout=300, trust_env=False) as client:
                client.log = log
                yield client

    return client_of


@pytest.fixture(scope="module")
def store(simulated, tmp_path_factory):
    """Simulated gauges with awkward names, a site with limits, and two refits."""
    folder = tmp_path_factory.mktemp("served")
    gauges = simulated.gauges.to_pandas()
    gauges["name"] = [AWKWARD_NAMES[at % len(AWKWARD_NAMES)] for at in range(len(gauges))]
    site = pd.DataFrame({"site_id": ["dam"], "latitude": [42.5], "longitude": [-73.5]})
    rarerain.init(folder, {"limits": {"resamples": 19}})
    rarerain.load(gauges, simulated.annual_maxima, site, store=folder)
    rarerain.add_catchment("basin", circle=(42.5, -73.5, 10), store=folder)
    rarerain.add_catchment(AWKWARD_CATCHMENT, circle=(42.8, -73.9, 5), store=folder)
    simulated_storms(40, around=(42.5, -73.5)).to_csv(folder / "storms.csv", index=False)
    rarerain.load_storms("simulated", folder / "storms.csv", years=40, store=folder)
    rarerain.fit_storm_model("simulated", "simulated", store=folder)
    rarerain.refit(folder)
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 900)), store=folder)
    rarerain.refit(folder)
    return folder


@pytest.fixture(scope="module")
def client(serving, store):
    with serving(store) as started:
        yield started
