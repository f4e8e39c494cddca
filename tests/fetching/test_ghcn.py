"""Against a mirror on loopback, which these tests serve themselves. They never contact NOAA."""

import gzip
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._automation import tasks
from rarerain._fetching import downloads
from tests.readers.samples import SAMPLES
from tests.support import configure, query

NEAR = [f"ZZC0000001{number}" for number in range(3)]


def simulated_station(gauge_id, last="2020-09-30"):
    days = pd.date_range("1990-10-01", last).strftime("%Y%m%d")
    tenths = np.random.default_rng(int(gauge_id[-1])).exponential(90, len(days)).astype(int)
    return gzip.compress(
        "".join(f"{gauge_id},{day},PRCP,{value},,,7,\n" for day, value in zip(days, tenths, strict=True)).encode(),
        mtime=0,
    )


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        name, server = self.path.removeprefix("/daily/"), self.server
        body, fault = server.files.get(name), (server.faults.get(name) or [None]).pop(0)
        tag, start = f'"{hashlib.sha256(body or b"").hexdigest()}"', 0
        status = {"busy": 503, "forbidden": 403}.get(fault, 304 if self.headers["If-None-Match"] == tag else 200)
        status = server.absent if body is None else status
        if status == 200 and self.headers["If-Range"] == tag:
            status, start = 206, int(self.headers["Range"][6:-1])
        server.answers.append((name, status))
        sent = body[start:] if status in (200, 206) else b""
        self.send_response(status)
        self.send_header("ETag", tag)
        self.send_header("Content-Length", len(sent))
        if status == 206:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.end_headers()
        self.wfile.write(sent[: len(sent) // 2] if fault == "cut" else sent)

    def log_message(self, *ignored):
        pass


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(downloads, "RETRY_SECONDS", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    places = {gauge_id: 10 + number / 10 for number, gauge_id in enumerate(NEAR)} | {
        "ZZC00000001": 10.0,
        "ZZC00000099": 40.0,
    }
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.url, server.faults, server.answers = f"http://127.0.0.1:{server.server_port}/daily", {}, []
        server.absent = 404
        server.files = {
            "ghcnd-stations.txt": "".join(
                f"{key} {north:8.4f}   20.0000  100.0    SIMULATED\n" for key, north in places.items()
            ).encode(),
            "ghcnd-inventory.txt": "".join(
                f"{key} 0 0 PRCP {2020 if key == 'ZZC00000001' else 1990} 2020\n" for key in places
            ).encode(),
            "all/ZZC00000001.dly": SAMPLES["ghcn_dly"].encode(),
            **{f"by_station/{gauge_id}.csv.gz": simulated_station(gauge_id) for gauge_id in NEAR},
        }
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetch(mirror, **how):
    return rarerain.fetch_ghcn(10, 20, 50, mirror=mirror.url, **how)


@pytest.mark.slow
def test_from_nothing_to_an_estimate_and_then_only_what_changed(mirror, command):
    assert (
        "3 stations"
        in command("fetch", "ghcn", "--lat", 10, "--lon", 20, "--radius-km", 50, "--mirror", mirror.url).stdout
    )
    assert query("select design_estimate(10, 20, 24, 10).status") == [("ok",)]
    assert fetch(mirror).files_downloaded == 0
    assert query("select count(*) from loads") == [(4,)]
    mirror.files[f"by_station/{NEAR[0]}.csv.gz"] = simulated_station(NEAR[0], "2020-10-05")
    report = fetch(mirror)
    assert (report.files_downloaded, report.loads[-1].rows_added, report.loads[-1].rows_revised) == (1, 5, 0)


def test_a_busy_server_is_retried_and_a_cut_download_is_resumed_even_by_a_later_command(mirror):
    name = f"by_station/{NEAR[1]}.csv.gz"
    mirror.faults[name] = ["cut", "busy", "busy", "cut"]
    with pytest.raises(rarerain.RarerainError, match=r"HTTP 503\. Run the command again"):
        fetch(mirror)
    assert fetch(mirror).files_downloaded == 1
    assert [status for asked, status in mirror.answers if asked == name] == [200, 503, 503, 206, 206]
    assert query("select count(distinct gauge_id), count(*) % 3 from rainfall") == [(3, 0)]


def test_a_damaged_or_absent_station_is_named_and_the_rest_load(mirror):
    mirror.files[f"by_station/{NEAR[0]}.csv.gz"] = b"<html>Moved</html>"
    del mirror.files[f"by_station/{NEAR[1]}.csv.gz"], mirror.files["ghcnd-inventory.txt"]
    skipped = " ".join(fetch(mirror).skipped)
    assert (NEAR[0] in skipped, NEAR[1] in skipped) == (True, True)
    assert query("select distinct gauge_id from rainfall order by all") == [("ZZC00000001",), (NEAR[2],)]


def test_a_bucket_s_layout_is_fetched_though_it_forbids_whatever_it_lacks(mirror):
    mirror.absent = 403
    mirror.files = {name.replace("by_station", "csv.gz/by_station"): body for name, body in mirror.files.items()}
    mirror.faults[f"csv.gz/by_station/{NEAR[0]}.csv.gz"] = ["forbidden"]
    assert fetch(mirror).skipped == (f"{NEAR[0]}: the server refused its file, or has none.",)
    assert query("select distinct gauge_id from rainfall order by all") == [(NEAR[1],), (NEAR[2],)]


@pytest.mark.parametrize("body", [None, b"<html>Moved</html>"])
def test_a_fetch_that_gets_no_readings_fails(mirror, command, body):
    mirror.files |= {f"by_station/{gauge_id}.csv.gz": body for gauge_id in NEAR}
    result = command("fetch", "ghcn", "--lat", 10, "--lon", 20, "--radius-km", 50, "--mirror", mirror.url)
    assert (result.exit_code, "No station's readings could be fetched" in result.stderr) == (1, True)


def test_wrong_places_and_mirrors_are_explained(mirror):
    with pytest.raises(rarerain.RarerainError, match="Raise --radius-km"):
        rarerain.fetch_ghcn(-50, 20, 50, mirror=mirror.url)
    with pytest.raises(rarerain.RarerainError, match=r"no ghcnd-stations\.txt"):
        rarerain.fetch_ghcn(10, 20, 50, mirror=f"{mirror.url}/elsewhere")
    with pytest.raises(rarerain.ArgumentError, match="http or https"):
        rarerain.fetch_ghcn(10, 20, 50, mirror="a folder")


def test_the_dag_s_task_follows_the_settings(mirror):
    rarerain.init(settings={"fetch": {"mirror": mirror.url}})
    with pytest.raises(rarerain.ArgumentError, match=r"\[fetch\]"):
        tasks.fetch()
    configure(fetch={"latitude": 10, "longitude": 20, "radius_km": 5})
    assert tasks.fetch() == 3


@pytest.mark.slow
def test_fetched_data_pass_the_gate_and_are_not_asked_about_twice(mirror, command):
    fetch(mirror)
    for gauge_id in NEAR:
        lines = gzip.decompress(simulated_station(gauge_id, "2021-09-30")).decode().splitlines(keepends=True)
        tenfold = [line.replace(",,,7", "0,,,7") for line in lines[-365:]]
        mirror.files[f"by_station/{gauge_id}.csv.gz"] = gzip.compress("".join(lines[:-365] + tenfold).encode())
    name = fetch(mirror).held
    assert (query("select max(water_year) from annual_maxima"), fetch(mirror).held) == ([(2020,)], None)
    assert command("status").stdout.count("is held") == 1
    rarerain.approve(name)
    assert (query("select max(water_year) from annual_maxima"), fetch(mirror).held) == ([(2021,)], None)
