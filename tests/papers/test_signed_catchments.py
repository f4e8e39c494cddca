"""Catchments' limits, earlier years, consistent tables and outlines from a GIS, on simulated records."""

import shutil
import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

import rarerain
from rarerain._estimation.catchment_depths import _reconciled
from tests.paper_truths import catchments_covered
from tests.support import alike, configure, query, readings_frames, simulated_rain


@pytest.mark.slow
def test_limits_hold_most_simulated_truths(tmp_path):
    held = [catchments_covered(tmp_path / str(seed), seed, "forgex", 39) for seed in range(4)]
    assert np.mean(held) >= 0.75


@pytest.mark.slow
def test_limits_widen_with_the_doubt_about_the_gauges_own_factor(example_store):
    asked = (
        "select ln(upper_mm / lower_mm) / 2, reduction_error / reduction_factor "
        "from catchment_rainfall('basin', ?, [24], [10], ?, limits := true, resamples := 39)"
    )
    for method in ("forgex", "smooth"):
        (formula, _), (gauged, error) = (
            query(asked, method, one, store=example_store)[0] for one in ("handbook", "nerc")
        )
        assert formula < gauged < formula + 3 * error


@pytest.mark.slow
def test_as_of_gives_what_the_store_gave_then():
    places = np.array([[42.65], [-73.75]]) + np.random.default_rng(3).uniform(-0.15, 0.15, (2, 8))
    gauges, readings = readings_frames(*places, simulated_rain(*places, 20 * 365))
    rarerain.init(None, {"index": {"drift": "none"}, "series": {"durations_hours": [24, 48]}})
    rarerain.add_catchment("basin", circle=(42.65, -73.75, 25))
    rarerain.load(gauges, readings[readings.date < "1999-10-01"])
    asked = (
        "select columns('_mm|factor') "
        "from catchment_rainfall('basin', null, [24, 48], [10], 'bell', limits := true, resamples := 19{})"
    )
    storm = "select depth_mm from hyetograph(null, null, 48, 10, catchment_id := 'basin', reduction := 'bell'{})"
    then = query(asked.format("")), query(storm.format(""))
    rarerain.load(readings[readings.date >= "1999-10-01"])
    assert (query(asked.format(", as_of := 1999")), query(storm.format(", as_of := 1999"))) == tuple(map(alike, then))
    assert query(asked.format("")) != then[0]
    assert None not in then[0][0][:3]


def test_any_factors_are_reconciled_so_that_no_table_crosses():
    random, minutes = np.random.default_rng(0), np.array([60.0, 120, 360, 1440, 2880])
    for _ in range(200):
        logs = np.cumsum(random.uniform(0, 1, 5) * np.diff(np.log(minutes), prepend=0))
        point_mm, factors = np.outer(np.exp(logs), [1, 1.1, 1.2]), random.uniform(0.5, 1, (5, 3))
        depths = point_mm * (found := _reconciled(point_mm, factors, minutes, np.ones(5, bool)))
        assert min(np.diff(depths, axis=0).min(), np.diff(depths, axis=1).min()) >= -1e-6
        assert np.diff(depths / minutes[:, None], axis=0).max() <= 1e-6
        assert _reconciled(point_mm, found, minutes, np.ones(5, bool)) == pytest.approx(found)


@pytest.mark.slow
def test_a_catchments_table_is_the_same_whichever_durations_are_asked_for(example_store):
    asked = "select duration_hours, depth_mm from catchment_rainfall('basin', null, ?, [100], 'bell')"
    whole = dict(query(asked, [24, 48, 72, 96, 120], store=example_store))
    assert list(whole.values()) == sorted(whole.values())
    assert dict(query(asked, [48], store=example_store)) == {48: pytest.approx(whole[48], rel=1e-5)}


@pytest.mark.slow
def test_limits_are_shown_and_can_be_fed(example_store, command):
    shutil.copytree(example_store, "rarerain-store")
    configure(limits={"resamples": 19, "stored_for": ["catchment"]}, estimates={"durations_hours": [24]})
    rarerain.refit()
    [(lower, upper)] = query("select lower_mm, upper_mm from catchment_design_rainfall where return_period = 100")
    assert f"{lower:.0f} to {upper:.0f}" in command("estimate", "--catchment", "basin").stdout


def write_outlines(path, crs, layer=None, names=("Mill Beck", "=1+1"), **how):
    """Squares of 10 km in Britain's national grid."""
    to_map = pyproj.Transformer.from_crs("EPSG:27700", crs or "EPSG:27700", always_xy=True)
    squares = [shapely.box(east, 400_000, east + 10_000, 410_000) for east in (400_000, 420_000)]
    shapes = shapely.to_wkb(shapely.transform(squares, to_map.transform, interleaved=False))
    pyogrio.raw.write(
        path,
        shapes,
        [np.array(names, object)],
        ["catchment_id" if ".gpkg" in path else "NAME"],
        layer=layer,
        crs=crs,
        geometry_type="Polygon",
        **how,
    )
    return path


def zipped(stem):
    with zipfile.ZipFile("outlines.zip", "w") as archive:
        for part in Path().glob(f"{stem}.*"):
            archive.write(part, f"export/{part.name}")
    return "outlines.zip"


@pytest.mark.slow
@pytest.mark.parametrize(
    "made",
    [
        lambda: write_outlines("a.gpkg", "EPSG:27700"),
        lambda: write_outlines("a.gpkg", "EPSG:4326"),
        lambda: write_outlines("a.shp", "EPSG:3857") and zipped("a"),
        lambda: write_outlines("a.shp", "EPSG:27700"),
    ],
)
def test_outlines_keep_their_area_and_place_from_any_projection(made):
    rarerain.load(made(), crs="EPSG:32633")  # That is for other files of the command. These name their own.
    found = query("select catchment_id, area_km2, latitude, longitude from catchments order by longitude")
    longitude, latitude = pyproj.Transformer.from_crs(27700, 4326, always_xy=True).transform(405_000, 405_000)
    assert [row[0] for row in found] == ["Mill Beck", "=1+1"]
    assert found[0][1:] == pytest.approx((100 / 0.9996**2, latitude, longitude), rel=1e-4)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_outlines_that_could_mean_two_things_are_refused(command):
    write_outlines("bare.shp", None)
    assert "--crs" in command("load", zipped("bare")).output
    assert command("load", "outlines.zip", "--crs", "EPSG:27700").exit_code == 0
    write_outlines("two.gpkg", "EPSG:27700", "upper")
    write_outlines("two.gpkg", "EPSG:27700", "lower", ("c", "d"))
    assert "upper, lower" in command("load", "two.gpkg").output
    assert command("load", "two.gpkg", "--sheet", "lower").exit_code == 0
    Path("bare.dbf").unlink()
    assert ".dbf must come with it" in command("load", "bare.shp").output
    Path("cut.gpkg").write_bytes(Path("two.gpkg").read_bytes()[:5000])
    assert "damaged" in command("load", "cut.gpkg").output


def test_a_column_of_row_numbers_is_no_id():
    for name, west in (("North Fork", 0), ("South Fork", 1)):
        shape = shapely.to_wkb([shapely.box(west, 50, west + 0.1, 50.1)])
        pyogrio.raw.write(
            "a.shp",
            shape,
            [np.array([0]), np.array([name], object)],
            ["Id", "Name"],
            crs="EPSG:4326",
            geometry_type="Polygon",
        )
        rarerain.load("a.shp")
    assert query("select catchment_id from catchments order by 1") == [("North Fork",), ("South Fork",)]
