"""FORGEX's other networks, terrain rasters and the anchored method, on simulated gauges."""

import shutil
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio

import rarerain
from rarerain._readers.terrain import read_heights
from tests.paper_truths import coast_errors
from tests.support import configure, one, published, query, write

HERE = "42.65, -73.75"


@pytest.fixture(scope="module")
def network():
    return rarerain.simulate_network(gauges=150, years=70, durations_hours=[24], radius_km=150, seed=5)


@pytest.fixture(scope="module")
def _store(network, tmp_path_factory):
    gauges, store = network.gauges.to_pandas()[["gauge_id", "latitude", "longitude"]], tmp_path_factory.mktemp("sides")
    rarerain.init(store, {"refit": {"gauges_are_sites": False}, "lh_moments": {"min_years": 40}})
    rarerain.load(gauges.assign(side=(gauges.longitude > -73.9) + 1, same=1), network.annual_maxima, store=store)
    return store


@pytest.fixture
def store(_store):
    return shutil.copytree(_store, "rarerain-store")


@pytest.mark.slow
def test_a_circle_of_one_group_is_todays_forgex_exactly(_store):
    for table in ("forgex_curve", "forgex_points"):
        today = query(f"from {table}({HERE}, 24)", store=_store)
        assert (
            query(
                f"from {table}({HERE}, 24, elongation := 1, orientation_degrees := 30, alike_in := 'same')",
                store=_store,
            )
            == today
        )


def test_an_ellipse_holds_the_gauges_that_geodesics_put_in_it(network, _store):
    gauges = network.gauges.to_pandas()
    bearings, _, metres = pyproj.Geod(a=6371008.8, f=0).inv(
        *np.broadcast_arrays(-73.75, 42.65, gauges.longitude, gauges.latitude)
    )
    sizes = np.sort(
        metres / 1000 * np.hypot(np.cos(np.radians(bearings - 60)) / 2, np.sin(np.radians(bearings - 60)) * 2)
    )
    asked = f"forgex_networks({HERE}, 24, radius_km := 90, elongation := 4, orientation_degrees := 60)"
    counts, found = np.transpose(query(f"select gauges, equal_area_km from {asked}", store=_store))
    assert found == pytest.approx(sizes[counts.astype(int) - 1], rel=1e-6)
    assert found[-1] <= 90


@pytest.mark.slow
def test_ellipses_lower_the_error_on_a_coast(tmp_path):
    circles, ellipses = np.mean(
        [coast_errors(tmp_path / str(seed), np.random.default_rng(seed)) for seed in range(3)], axis=0
    )
    assert ellipses < circles


def test_pooling_by_side_equals_a_store_of_that_side_alone(network, store):
    gauges, maxima = network.gauges.to_pandas(), network.annual_maxima.to_pandas()
    east = gauges[gauges.longitude > -73.9]
    rarerain.load(east, maxima[maxima.gauge_id.isin(east.gauge_id)], store="east")
    growth = "select growth_factor from forgex_curve(42.65, -73.7, 24{})"
    assert (
        query(growth.format(", alike_in := 'side'"))
        == query(growth.format(""), store="east")
        != query(growth.format(""))
    )
    rarerain.load(write("sites.csv", "site_id,latitude,longitude,side\nover the ridge,42.65,-73.7,1\n"))
    pooled = (
        "select max(longitude) < -73.9 "
        "from forgex_points(42.65, -73.7, 24, alike_in := 'side') join gauges using (gauge_id)"
    )
    assert query(pooled) == [(True,)]
    with pytest.raises(duckdb.Error, match="no gauge has such a descriptor"):
        query(growth.format(", alike_in := 'coast'"))


@pytest.mark.slow
def test_refits_limits_and_validate_follow_the_networks(store, command):
    configure(forgex={"elongation": 6, "radius_km": 60, "alike_in": "side"}, limits={"resamples": 19})
    rarerain.load(write("sites.csv", "site_id,latitude,longitude\ndam,42.65,-73.7\n"))
    rarerain.refit()
    [(farthest,)] = query(
        "select arg_max(gauge_id, abs(latitude - 42.65)) "
        "from forgex_points(42.65, -73.7, 24) join gauges using (gauge_id)"
    )
    rarerain.exclude(farthest, reason="a trial")
    assert rarerain.refit().estimates_changed
    assert not rarerain.refit(full=True).estimates_changed
    assert query(
        "select bool_and(lower_mm < depth_mm and depth_mm < upper_mm) from design_rainfall where return_period = 100"
    ) == [(True,)]
    scores = [
        rarerain.validate(methods=["forgex"], gauges=20, return_periods=[100], **how)[0].score
        for how in ({}, {"elongation": 1})
    ]
    assert scores[0] != scores[1]
    assert command("plot", "networks", "--lat", 42.65, "--lon", -73.7).exit_code == 0


def write_terrain(path, network, crs, cell, feet=False, shift=0):
    to_map = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    west, south, east, north = to_map.transform_bounds(-75.8 + shift, 41.2, -71.7 + shift, 44.1)
    x, y = np.meshgrid(np.arange(west, east, cell) + cell / 2, np.arange(north, south, -cell) - cell / 2)
    longitude, latitude = to_map.transform(x, y, direction="INVERSE")
    heights = network._climate.elevation_m(network._plane.project(latitude.ravel(), longitude.ravel() - shift))
    shape = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": "float32", "nodata": -9999}
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=rasterio.Affine(cell, 0, west, 0, -cell, north), **shape
    ) as file:
        file.write((heights / (0.3048 if feet else 1)).reshape(1, *x.shape))
        file.units = ["ft" if feet else "m"]
    return path


@pytest.mark.slow
@pytest.mark.parametrize(("crs", "cell", "feet"), [("EPSG:4326", 0.02, False), ("EPSG:32618", 2000, True)])
def test_a_raster_lowers_the_error_of_the_index_and_a_grid_follows_it(network, store, crs, cell, feet):
    rarerain.add_grid("grid", 42, -74.5, 43.2, -73, spacing_degrees=0.15)
    errors = "select sqrt(avg(error_percent ** 2)) from index_errors(24)"

    def grid_error():
        rarerain.refit()
        north, east, depths = np.transpose(
            query("select latitude, longitude, depth_mm from design_rainfall where return_period = 2")
        )
        return np.std(np.log(depths / network.true_depth(north, east, 24, 2)))

    before, flat = (query(errors)[0][0], grid_error()), published()
    report = rarerain.add_terrain(write_terrain("dem.tif", network, crs, cell, feet))
    assert (query(errors)[0][0] < before[0], grid_error() < 0.9 * before[1]) == (True, True)
    north, east, heights = np.transpose(query("select latitude, longitude, elevation_m from sites"))
    assert np.median(np.abs(heights / network._climate.elevation_m(network._plane.project(north, east)) - 1)) < 0.06
    assert not rarerain.refit(full=True).estimates_changed
    rarerain.withdraw(report.load_id)
    rarerain.refit()
    assert published() == flat


@pytest.mark.slow
def test_a_raster_that_cannot_serve_is_refused(network, store, command):
    for path, message in (
        (write_terrain("far.tif", network, "EPSG:4326", 0.1, shift=20), "no height at any of the store's 150 places"),
        (write("dem.vrt", '<VRTDataset rasterXSize="1" rasterYSize="1"/>'), "cannot be read as a terrain raster"),
        (write("dem.asc", "ncols 1\nnrows 1\nxllcorner -76\nyllcorner 41\ncellsize 5\n300\n"), "Give that with --crs"),
    ):
        refused = command("terrain", path)
        assert (refused.exit_code, message in refused.output) == (1, True), refused.output
    # In a process of its own, since writing a raster has readied the library in this one.
    words = [sys.executable, "-m", "rarerain", "terrain", "dem.asc", "--crs", "EPSG:4326"]
    assert "150 places" in subprocess.check_output(words, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("rare", ["lh_moments", "forgex"])
def test_the_anchored_method_is_the_anchored_curve_and_is_fed(store, rare):
    configure(anchored={"rare_method": rare}, refit={"methods": ["anchored"]}, limits={"resamples": 19})
    rarerain.load(write("sites.csv", f"site_id,latitude,longitude\ndam,{HERE}\n"))
    rarerain.refit()
    fed = pd.read_csv("rarerain-store/feeds/design_rainfall.csv")
    curve = query(f"select depth_mm from anchored_curve({HERE}, 24, '{rare}')")
    assert list(fed.depth_mm) == pytest.approx([depth for (depth,) in curve], rel=1e-6)
    assert (fed.lower_mm < fed.depth_mm).all()
    stored = one(rarerain.connect(), "select site_depth('dam', 24, 300)")
    assert [(pytest.approx(stored, rel=1e-3),)] == query(f"select design_depth({HERE}, 24, 300, 'anchored')")


def test_the_anchored_method_names_the_setting_that_stops_it(store, command):
    configure(anchored={"rare_method": "lh_moments"}, lh_moments={"min_years": 90})
    told = command("estimate", "--lat", 42.65, "--lon", -73.75, "--method", "anchored").output
    assert "lh_moments.min_years = " in told


ASCII_GRID = (
    "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 50\ncellsize 0.5\nNODATA_value -9999\n1500.5 1600.5\n-9999 900\n"
)


def heights_in(text):
    return read_heights(write("dem.asc", text), np.array([50.75, 50.25]), np.array([10.75, 10.25]), "EPSG:4326", None)[
        0
    ]


@pytest.mark.parametrize("text", [ASCII_GRID, ASCII_GRID.replace(".", ","), ASCII_GRID.upper().replace("\n", "\r\n")])
def test_an_ascii_grid_gives_the_heights_written_in_it(text):
    np.testing.assert_array_equal(heights_in(text), [1600.5, np.nan])


@pytest.mark.parametrize(
    ("written", "message"),
    [("NA", "line 7 .*'NA'"), ("1,600", "line 7 .*'1,600'"), ("", "3 heights.*for 4"), ("1600 7", "5 heights.*for 4")],
)
def test_a_damaged_ascii_grid_is_refused(written, message):
    with pytest.raises(rarerain.InputError, match=message):
        heights_in(ASCII_GRID.replace("1600.5", written))
