"""PostgreSQL and grids, read back with other programs and set beside what SQL gives."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pyproj
import pytest
import xarray

import rarerain
from tests.services import require
from tests.support import AWKWARD_NAMES, maxima_frame, query


@pytest.fixture(scope="module")
def store(simulated, tmp_path_factory):
    folder, gauges = tmp_path_factory.mktemp("exported"), simulated.gauges.to_pandas()
    gauges["name"] = [AWKWARD_NAMES[at % len(AWKWARD_NAMES)] for at in range(len(gauges))]
    rarerain.init(folder, {"limits": {"resamples": 19}})
    rarerain.load(gauges, simulated.annual_maxima, store=folder)
    rarerain.add_grid("valley", south=42, west=-74.5, north=43, east=-73, spacing_km=25, store=folder)
    rarerain.refit(folder)
    return folder


def psql(url, sql):
    program = require(shutil.which("psql"), "psql")
    return list(csv.reader(subprocess.check_output([program, url, "-Xqt", "--csv", "-c", sql], text=True).splitlines()))


def test_postgres_holds_the_rows_and_keeps_its_views(store, postgres_url, command):
    copy, schema = shutil.copytree(store, "copy"), "a'; drop table"
    depths = "select depth_mm from {} where return_period = 100 order by depth_mm"
    assert command("export", "postgres", postgres_url, "--schema", schema, "--store", copy).exit_code == 0
    psql(postgres_url, f'create view mine as select * from "{schema}".design_rainfall')
    before = psql(postgres_url, depths.format("mine"))
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 300)), store=copy)
    rarerain.refit(copy)
    rarerain.export_postgres(postgres_url, schema=schema, store=copy)
    after = psql(postgres_url, depths.format("mine"))
    assert [(float(depth),) for (depth,) in after] == query(depths.format("design_rainfall"), store=copy)
    assert after != before
    assert {name for (name,) in psql(postgres_url, f'select name from "{schema}".gauges')} == set(AWKWARD_NAMES)


def test_a_table_of_the_users_own_stops_the_whole_export(store, postgres_url):
    psql(postgres_url, "create table gauges as select 1 as mine")
    with pytest.raises(rarerain.RarerainError, match="not made by Rarerain"):
        rarerain.export_postgres(postgres_url, schema="public", store=store)
    assert psql(postgres_url, "select mine, to_regclass('design_rainfall') from gauges") == [["1", ""]]
    with pytest.raises(rarerain.RarerainError) as refusal:
        rarerain.export_postgres(postgres_url.replace("tester", "nobody:hunter2"), store=store)
    assert "hunter2" not in str(refusal.value)


def grid_depths(store):
    return query(
        "select longitude, latitude, depth_mm from design_rainfall "
        "where site_id like 'valley:%' and duration_hours = 24 and return_period = 100",
        store=store,
    )


def test_xarray_finds_each_depth_at_its_coordinates(store):
    with xarray.open_dataset(rarerain.export_grid("valley", "valley.nc", store=store), engine="scipy") as grid:
        assert pyproj.CRS(grid.crs.attrs["crs_wkt"]).to_epsg() == 4326
        layer = grid.depth_mm.sel(duration=24, return_period=100)
        assert layer.size == len(grid_depths(store)) > 20
        for east, north, depth in grid_depths(store):
            found = layer.sel(longitude=east, latitude=north, method="nearest", tolerance=1e-6)
            assert float(found) == pytest.approx(depth, rel=1e-6)


@pytest.mark.service
def test_gdal_finds_each_depth_at_its_coordinates(store, command):
    assert command("export", "grid", "valley", "-o", "valley.tif", "--store", store).exit_code == 0
    bands = json.loads(subprocess.check_output([require(shutil.which("gdalinfo"), "GDAL"), "-json", "valley.tif"]))[
        "bands"
    ]
    [band] = [str(band["band"]) for band in bands if band["description"] == "depth_mm, 24 h, 100 years"]
    expected = pd.DataFrame(grid_depths(store))
    for nudge in (-0.1, 0.1):  # Nearly half a cell, so that a slip of half a cell would show.
        places = (expected[[0, 1]] + nudge).to_csv(sep=" ", header=False, index=False)
        found = subprocess.check_output(
            ["gdallocationinfo", "-valonly", "-wgs84", "-b", band, "valley.tif"], input=places, text=True
        )
        assert list(map(float, found.split())) == pytest.approx(list(expected[2]), rel=1e-6)


@pytest.mark.parametrize(
    ("words", "way_out"),
    [
        (("export", "grid", "hill"), "The store has: valley"),
        (("export", "grid", "valley", "--method", "schaefer"), "rarerain refit"),
        (("export", "grid", "valley", "-o", "valley.png"), ".nc or .tif"),
        (("export", "postgres", "nonsense"), "postgresql://"),
        (("report", "--lat", 42, "--lon", -74, "-o", "absent/report.html"), "folder that exists"),
        (("report", "--lat", 10, "--lon", 10), "No gauge in range"),
    ],
)
def test_refusals_give_the_way_out_and_write_nothing(store, command, words, way_out):
    refused = command(*words, "--store", store)
    assert refused.exit_code == 1
    assert way_out in refused.output
    assert not list(Path().iterdir())


def test_a_store_without_estimates_empties_no_table(postgres_url):
    rarerain.init()
    with pytest.raises(rarerain.RarerainError, match="rarerain refit"):
        rarerain.export_postgres(postgres_url)
