import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import rarerain
from rarerain._store.folder import Store


@pytest.fixture(scope="session")
def network():
    """Simulated: its gauges, its maxima up to 2019, and those of 2020."""
    made = rarerain.simulate_network(gauges=40, years=50, last_year=2020, durations_hours=[24], seed=2)
    maxima = made.annual_maxima.to_pandas()[["gauge_id", "water_year", "duration_hours", "depth_mm"]]
    return made.gauges.to_pandas(), maxima.query("water_year < 2020"), maxima.query("water_year == 2020")


@pytest.fixture(scope="session")
def _tended(network, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tended")
    rarerain.init(folder, {"inbox": {"settle_seconds": 0}, "alerts": {"overdue_days": 0}})
    rarerain.load(*network[:2], store=folder)
    rarerain.refit(folder)
    return folder


@pytest.fixture
def tended(_tended):
    """The default store, refitted up to 2019."""
    shutil.copytree(_tended, Store.at().root)
    return Store.at()


class Listener(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.heard.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *ignored):
        pass


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        server.url, server.heard, server.status = f"http://127.0.0.1:{server.server_port}/hook-s3cret", [], 204
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
