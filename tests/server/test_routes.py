"""The real server over HTTP. Expected values are what SQL gives on the same store."""

import io
import mimetypes
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from fastapi.testclient import TestClient

import rarerain
from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._server.app import create_app
from rarerain._store.folder import Store
from tests.services import require
from tests.support import AWKWARD_NAMES, configure, maxima_frame, query

API = "/api/v1/design-rainfall"
READERS = {"csv": pd.read_csv, "json": pd.read_json, "parquet": pd.read_parquet}


@pytest.mark.parametrize("name", FEEDS)
def test_pandas_and_curl_read_every_feed(client, store, name):
    expected = rarerain.connect(store).sql(feed_query(name)).df()
    assert len(expected)
    for form, read in READERS.items():
        url = f"{client.base_url}/feeds/{name}.{form}"
        fetched = subprocess.check_output([require(shutil.which("curl"), "curl"), "-sf", "--noproxy", "*", url])
        for found in read(url), read(io.BytesIO(fetched)):
            assert list(found) == list(expected)
            assert len(found) == len(expected)
            for column in expected.select_dtypes("float"):
                assert found[column].sum() == pytest.approx(expected[column].sum())


def test_filters_and_paging(client, store):
    asked = {"return_period": [10, 100], "duration_hours": 24, "bbox": "-75,41.5,-73,43"}
    expected = query(
        "select site_id, return_period from design_rainfall where return_period in (10, 100) and duration_hours = 24 "
        "and latitude between 41.5 and 43 and longitude between -75 and -73 order by all",
        store=store,
    )
    pages = [
        client.get("/feeds/design_rainfall.json", params=asked | {"limit": 4, "offset": at}).json()
        for at in range(0, len(expected), 4)
    ]
    assert len(pages) > 1
    assert [(row["site_id"], row["return_period"]) for page in pages for row in page] == expected
    assert client.get("/feeds/gauges.json", params={"gauge_id": "' or true --"}).json() == []


@pytest.mark.parametrize(("west", "east", "joined"), [(-75, -73, "and"), (-73, -75, "or"), (-73.5, 0, "and")])
def test_a_box_by_its_named_edges_holds_the_gauges_within_them(client, store, west, east, joined):
    expected = query(
        f"select gauge_id from gauges where latitude between 41.5 and 43 and (longitude >= ? {joined} longitude <= ?)",
        west,
        east,
        store=store,
    )
    found = client.get("/feeds/gauges.json", params={"south": 41.5, "west": west, "north": 43, "east": east}).json()
    assert expected
    assert sorted((row["gauge_id"],) for row in found) == sorted(expected)


def test_geojson_puts_longitude_first(client, store):
    [feature] = client.get("/feeds/gauges.geojson", params={"gauge_id": "SIM00001"}).json()["features"]
    [place] = query("select longitude, latitude from gauges where gauge_id = 'SIM00001'", store=store)
    assert feature["geometry"] == {"type": "Point", "coordinates": list(place)}


def test_text_stays_text_and_numbers_stay_numbers(client):
    assert {row["name"] for row in client.get("/feeds/gauges.json").json()} == set(AWKWARD_NAMES)
    sheet = pd.read_csv(io.StringIO(client.get("/feeds/gauges.csv").text))
    assert set(sheet.name) == {f"'{name}" if name[0] == "=" else name for name in AWKWARD_NAMES}
    assert (sheet.longitude < 0).all()


@pytest.mark.parametrize(("latitude", "source"), [(42.5, "stored"), (42.6, "fitted")])
def test_estimates_are_those_of_sql(client, store, latitude, source):
    answer = client.get(API, params={"latitude": latitude, "longitude": -73.5, "limits": True}).json()
    expected = query(
        "select depth_mm, lower_mm from ddf_table(?, -73.5) order by duration_hours, return_period",
        latitude,
        store=store,
    )
    assert answer["source"] == source
    assert [(row["depth_mm"], row["lower_mm"]) for row in answer["rows"]] == [pytest.approx(row) for row in expected]


@pytest.mark.parametrize(
    ("url", "named"),
    [
        (f"{API}?latitude=91&longitude=0", "latitude"),
        (f"{API}?latitude=1", "longitude"),
        (f"{API}?latitude=1&longitude=nan", "longitude"),
        (f"{API}?latitude=1&longitude=1&return_period=1", "return_period"),
        (f"{API}?latitude=1&longitude=1&method=guess", "method"),
        (f"{API}?latitude=1&longitude=1&retrun_period=10", "retrun_period"),
        (f"{API}?latitude=1&longitude=1" + "&return_period=2" * 51, "return_period"),
        ("/feeds/gauges.csv?return_period=100", "return_period"),
        ("/feeds/gauges.csv?bbox=1,2,3", "bbox"),
        ("/feeds/gauges.csv?south=0&west=1&north=2", "lacks east"),
        ("/feeds/gauges.csv?south=0&bbox=1,2,3,4", "not both"),
        ("/feeds/gauges.csv?south=3&west=1&north=2&east=4", "south must not be above north"),
        ("/feeds/gauges.csv?south=0&west=1&north=91&east=4", "north"),
        ("/feeds/freshness.csv?south=0&west=1&north=2&east=4", "A box cannot filter"),
        ("/feeds/loads.csv", "name"),
    ],
)
def test_a_bad_parameter_is_named(client, url, named):
    response = client.get(url)
    assert response.status_code == 422
    assert named in response.json()["detail"][0]["msg"]


def test_a_new_snapshot_is_picked_up_and_stale_sites_are_fitted(serving, store, tmp_path):
    copy, place = shutil.copytree(store, tmp_path / "copy"), {"latitude": 42.5, "longitude": -73.5}
    with serving(copy) as client:
        before = client.get("/feeds/design_rainfall.csv")
        unchanged = {"If-None-Match": before.headers["etag"]}
        assert client.get(before.url, headers=unchanged).status_code == 304
        rarerain.load(maxima_frame(("SIM00001", 2020, 24, 90)), store=copy)
        fitted = client.get(API, params=place).json()
        rarerain.refit(copy)
        stored, after = client.get(API, params=place).json(), client.get(before.url, headers=unchanged)
        configure(copy, refit={"methods": ["lh_moments"]})
        assert client.get(API, params=place).json()["source"] == "fitted"
    assert (fitted["source"], stored["source"], after.status_code) == ("fitted", "stored", 200)
    assert [row["depth_mm"] for row in fitted["rows"]] == pytest.approx([row["depth_mm"] for row in stored["rows"]])
    assert after.text != before.text


def test_too_many_fits_are_turned_away_and_feeds_are_not(client):
    def ask(at):
        return client.get(API, params={"latitude": 42 + at / 1000, "longitude": -73.5, "limits": True}).status_code

    with ThreadPoolExecutor(60) as pool:
        statuses = pool.map(ask, range(60))
        assert client.get("/feeds/gauges.csv?limit=3").status_code == 200
        assert set(statuses) == {200, 429}


def test_the_token(serving, store):
    with serving(store, "--token", "s3cret") as client:
        assert client.get("/health").status_code == 200
        for path in ("/", "/feeds/gauges.csv", "/metrics", "/openapi.json", "/static/main.js"):
            assert client.get(path, params={"token": "s3cret"}).status_code == 401
            assert client.get(path, auth=("anyone", "wrong")).status_code == 401
            assert client.get(path, auth=("anyone", "s3cret")).status_code == 200
            assert client.get(path, headers={"Authorization": "Bearer s3cret"}).status_code == 200
    assert "s3cret" not in client.log.read_text()


def test_without_a_token_only_loopback_is_served(client, store, command, monkeypatch):
    monkeypatch.delenv("RARERAIN_TOKEN", raising=False)
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("It tried to listen."))
    refused = command("serve", "--host", "0.0.0.0", "--store", store)
    assert refused.exit_code == 1
    assert "RARERAIN_TOKEN" in refused.output
    assert client.get("/feeds", headers={"Host": "elsewhere.invalid"}).status_code == 400
    assert client.post("/feeds/gauges.csv").status_code == 405


def test_the_api_takes_and_gives_the_engineers_terms(client, store):
    asked = {"latitude": 42.5, "longitude": -73.5, "duration_hours": "6h", "return_period": "1%", "units": "in"}
    [(depth_mm,)] = query("select design_depth(42.5, -73.5, 6, 100)", store=store)
    answer = client.get(API, params=asked | {"intensity": True}).json()
    [row] = answer["rows"]
    assert (answer["source"], row["aep_percent"]) == ("stored", 1)
    assert [row["depth_mm"], row["intensity_in_h"]] == pytest.approx([depth_mm, depth_mm / 6 / 25.4])
    frequent = pd.read_csv(io.StringIO(client.get(API, params=asked | {"return_period": "2EY", "format": "csv"}).text))
    assert (frequent.exceedances_per_year[0], frequent.from_peaks[0]) == (2, False)


def test_the_api_allows_for_warming_only_when_asked(client):
    asked = {"latitude": 42.5, "longitude": -73.5, "duration_hours": 24, "return_period": 100}
    [before], [after] = (client.get(API, params=asked | more).json()["rows"] for more in ({}, {"warming_k": 2}))
    assert "climate_factor" not in before
    assert [after["unadjusted_mm"], after["depth_mm"] / 1.08**2] == pytest.approx([before["depth_mm"]] * 2)
    storm = client.get("/api/v1/hyetograph", params=asked | {"warming_k": 2}).json()["rows"]
    assert storm[-1]["cumulative_mm"] == pytest.approx(after["depth_mm"])
    assert client.get(API, params=asked | {"scenario": "hot", "year": 2050}).status_code == 422


def test_storms_over_http(client, store):
    route, asked = "/api/v1/hyetograph", {"latitude": 42.5, "longitude": -73.5, "duration_hours": "6h"}
    expected = [depth for (depth,) in query("select depth_mm from hyetograph(42.5, -73.5, 6, 100)", store=store)]
    assert [row["depth_mm"] for row in client.get(route, params=asked).json()["rows"]] == pytest.approx(expected)
    assert f"6h_100y 2:00 {expected[2]:.4f}"[:-1] in client.get(route, params=asked | {"format": "swmm"}).text
    own = client.get(route, params={"catchment_id": "basin", "steps": [3, 1], "step_minutes": 720}).json()
    assert own["rows"][0]["depth_mm"] == pytest.approx(3 * own["rows"][1]["depth_mm"])
    assert any("foreign" in warning for warning in own["warnings"])
    for wrong in ({"pattern": "own.csv"}, {"step_minutes": 7}, {"catchment_id": "basin"}, {"duration_hours": "9d"}):
        assert client.get(route, params=asked | wrong).status_code == 422


def test_schemathesis_finds_no_server_error(client):
    program = Path(sys.executable).with_name("schemathesis")
    choices = "--checks not_a_server_error --seed 1 --max-examples 40 --request-timeout 200 --suppress-health-check all"
    ran = subprocess.run(
        [program, "run", f"{client.base_url}/openapi.json", *choices.split()], capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stdout
    assert "Traceback" not in client.log.read_text()


def test_scripts_keep_their_media_type_whatever_a_windows_registry_says(store, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".html"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("main.js")[0] == "text/plain"
    with TestClient(create_app(Store(store)), base_url="http://127.0.0.1") as client:
        told = [client.get(path).headers["content-type"] for path in ("/static/main.js", "/static/style.css", "/")]
    assert [kind.partition(";")[0] for kind in told] == ["text/javascript", "text/css", "text/html"]
