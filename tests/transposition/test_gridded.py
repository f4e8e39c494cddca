"""Gridded storms, against a brute-force twin, simulated truths, and Hurricane Florence."""

import json
import shutil
from pathlib import Path

import duckdb
import netCDF4
import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._storms import sweep
from tests.storm_truths import KM_A_DEGREE, Climate, point_depths, showery_grid, write_grid
from tests.support import maxima_frame, one, query, write

CELLS, DEGREES, HOURS = 20, 0.04, 6
AXIS = (np.arange(CELLS) - 10) * DEGREES
# An L that lies across the cells' edges, and the share of it in each.
CORNERS = np.array([[-0.5, -0.5], [2, -0.5], [2, 0.5], [0.5, 0.5], [0.5, 1.5], [-0.5, 1.5], [-0.5, -0.5]]) * DEGREES
WEIGHTS = np.array([[1, 1, 0.5], [1, 0, 0]]) / 3.5


def new_store(store="rarerain-store"):
    rarerain.init(store, {"sliding": {"factors": "none"}, "limits": {"resamples": 99}})
    rarerain.load(
        write(Path(store) / "ell.geojson", json.dumps({"type": "Polygon", "coordinates": [CORNERS.tolist()]})),
        store=store,
    )
    return store


def built(path, store="rarerain-store", centres="uniform", **how):
    how = {"duration_hours": HOURS, "threshold_mm": 20} | how
    rarerain.build_storms("radar", grids=path, catchment_id="ell", store=store, **how)
    rarerain.fit_storm_model("radar", "radar", centres=centres, store=store)
    return rarerain.connect(store)


def chance(connection, depth):
    return one(connection, "select catchment_sst_exceedance('ell', ?, 'radar')", depth)


def brute_force(rain, depths, years, threshold=20):
    """Move the catchment to every placing in turn, and count the storms that bring each depth there."""
    totals = []
    for row, column in np.ndindex(CELLS - 1, CELLS - 2):
        block = rain[:, row : row + 2, column : column + 3].astype(float)
        seen = (WEIGHTS * ~np.isnan(block)).sum(axis=(1, 2))
        means = np.nansum(WEIGHTS * block, axis=(1, 2)) / np.where(seen >= 0.9, seen, np.nan)
        totals.append(np.convolve(means, np.ones(HOURS), "valid"))
    wet = pd.DataFrame(np.transpose(totals))
    watched = wet.notna().mean().sum()
    wet = wet[wet.max(axis=1) >= threshold]
    storms = wet.groupby((wet.index.to_series().diff() > HOURS).cumsum()).max()
    return len(storms), [-np.expm1(-(storms >= depth).sum().sum() / watched / years) for depth in depths]


@pytest.fixture(scope="module")
def rain():
    return showery_grid(np.random.default_rng(0), 8766, CELLS)


@pytest.fixture(scope="module")
def radar(rain, tmp_path_factory):
    folder = tmp_path_factory.mktemp("radar")
    built(write_grid(folder / "rain.nc", rain, AXIS, AXIS), new_store(folder / "store"))
    return folder / "store"


@pytest.mark.slow
def test_the_sum_over_placings_equals_brute_force(rain, radar):
    connection, depths = rarerain.connect(radar), (20.001, 45.003, 80.007)
    storms, chances = brute_force(rain, depths, 1)
    assert one(connection, "select count(*) from storms") == storms > 30
    assert [chance(connection, depth) for depth in depths] == pytest.approx(chances, rel=1e-4)
    curve = connection.sql("from catchment_sst_curve('ell', 'radar', [0.3, 0.1, 0.005, 1e-6], limits := true)").df()
    assert list(curve.status) == ["ok", "ok", "rests on a few storms", "beyond the model's storms"]
    assert ((curve.lower_mm < curve.depth_mm) & (curve.depth_mm < curve.upper_mm))[:2].all()
    assert chance(connection, curve.depth_mm[1]) >= 0.1 > chance(connection, curve.depth_mm[1] + 1e-4)


@pytest.mark.slow
def test_missing_cells_and_hours_are_not_dry_in_any_files_or_pieces(rain, monkeypatch, caplog):
    gappy, held = rain.copy(), np.r_[0:3000, 3500:8766]
    gappy[:, :, :6], gappy[6000:, 15:], gappy[3000:3500] = np.nan, np.nan, np.nan
    gappy[np.random.default_rng(1).random(gappy.shape) < 1e-3] = np.nan
    Path("archive").mkdir()
    for name, steps in zip("cab", np.array_split(held, 3), strict=True):  # With north at the top, and a code for gaps.
        write_grid(f"archive/{name}.nc", np.nan_to_num(gappy, nan=-999)[steps, ::-1], AXIS[::-1], AXIS, steps=steps)
    monkeypatch.setattr(sweep, "_VALUES_AT_A_TIME", 97 * CELLS**2)
    connection, depths = built("archive", new_store()), (20.001, 45.003)
    assert [chance(connection, depth) for depth in depths] == pytest.approx(brute_force(gappy, depths, 1)[1], rel=1e-4)
    assert chance(connection, 20.001) == pytest.approx(brute_force(rain, depths, 1)[1][0], rel=0.15)
    assert "gaps in time, with 500 of 8,766 steps absent" in caplog.text


def test_an_archive_of_the_wet_hours_alone_must_say_so(rain, radar):
    wet = np.union1d(np.flatnonzero(rain.any(axis=(1, 2))), [0, 8765])
    path, store = write_grid("wet.nc", rain[wet], AXIS, AXIS, steps=wet), new_store()
    with pytest.raises(rarerain.InputError, match="give --absent-is-dry"):
        built(path, store, years=1, duration_hours=24)
    assert chance(built(path, store, absent_is_dry=True), 45) == pytest.approx(chance(rarerain.connect(radar), 45))


@pytest.mark.slow
@pytest.mark.parametrize("years", [None, 1])
def test_outages_leave_the_rate_of_storms_as_it_was(rain, years):
    """Lost hours here and there, and a copy of the year that is lost altogether."""
    store, how = new_store(), {"duration_hours": 24, "threshold_mm": 30}
    whole = chance(built(write_grid("whole.nc", rain, AXIS, AXIS), store, **how), 40)
    gappy = np.where(np.random.default_rng(0).random((2 * len(rain), 1, 1)) < 0.03, np.nan, [*rain, *np.nan * rain])
    found = built(write_grid("gappy.nc", gappy, AXIS, AXIS), store, years=years and 2, **how)
    # Which hours are lost moves the rate by about 7%. To take the lost year as dry would halve it.
    assert np.log1p(-chance(found, 40)) == pytest.approx(np.log1p(-whole), rel=0.25)


@pytest.mark.slow
def test_what_would_lower_the_curve_is_warned_of(rain, caplog):
    rarerain.add_catchment("ell", circle=(0.02, 0.02, 0.5), store=new_store())
    path = spoil(write_grid("g.nc", rain, AXIS, AXIS), "precipitation", valid_max=np.float32(60))
    found = built(path, duration_hours=1)
    assert one(found, "select max(depths_mm[1]) from storms") == pytest.approx(rain[rain <= 60].max())
    assert f"{(rain > 60).sum():,} values above its own valid range" in caplog.text
    assert "smaller than its cells" in caplog.text


def test_a_traced_placing_is_the_rain_that_fell_there(rain, radar, command):
    found = rarerain.connect(radar).sql("from catchment_sst_storms('ell', 'radar', 45.003, placings := 2)").df()
    assert found.groupby("storm_id").share.first().sum() == pytest.approx(1)
    for placing in found.itertuples():
        hour = (placing.starts_at - pd.Timestamp("2001-01-01")) // pd.Timedelta("1h")
        row, column = (round(degrees / DEGREES) + 10 for degrees in (placing.latitude, placing.longitude))
        fell = (rain[hour : hour + HOURS, row : row + 2, column - 1 : column + 2] * WEIGHTS).sum(axis=(1, 2))
        assert list(placing.steps_mm) == pytest.approx(fell, abs=2e-3)
        assert fell.sum() == pytest.approx(placing.depth_mm, abs=0.01)
        assert placing.depth_mm >= 45.003
    top = found.iloc[0]
    hour = (top.starts_at - pd.Timestamp("2001-01-01")) // pd.Timedelta("1h")
    without = np.where((np.abs(np.arange(len(rain)) - hour) < 14)[:, None, None], 0, rain)
    rates = [-np.log1p(-brute_force(own, [45.003], 1)[1][0]) for own in (rain, without)]
    assert top.share == pytest.approx(1 - rates[1] / rates[0], rel=1e-3)

    told = command(
        "storms", "trace", "radar", "--catchment", "ell", "--depth-mm", 45.003, "-o", "h.csv", "--store", radar
    )
    assert top.storm_id in told.stdout
    written = pd.read_csv("h.csv").query(f"member == '{top.storm_id} placing 1'")
    assert (list(written.minutes), list(written.increment_mm)) == (list(range(60, 361, 60)), list(top.steps_mm))


@pytest.mark.slow
def test_the_same_storms_give_the_same_curve_as_grids_and_as_ellipses():
    """The grid holds a fair sample of the simulated climate, and the catalogue of ellipses the same storms."""
    climate, random, axis_km = (
        Climate(1, 100, 50, (-4.5, 0.3), (0.6, 0.03)),
        np.random.default_rng(0),
        3.0 * np.arange(-50, 51),
    )
    storms, points = climate.storms(600, random, -90, 90), np.reshape(np.meshgrid(axis_km, axis_km), (2, -1)).T
    rain = np.zeros((1200, 101, 101), np.float32)
    rain[::2] = [point_depths(points, storm).reshape(101, 101) for storm in storms.T]
    rarerain.init(None, {"sliding": {"factors": "none"}})
    rarerain.add_catchment("dam", circle=(0, 0, 10))
    rarerain.add_catchment("region", rectangle=np.array([-90, -90, 90, 90]) / KM_A_DEGREE)
    write_grid("rain.nc", rain, axis_km / KM_A_DEGREE, axis_km / KM_A_DEGREE, step_hours=24)
    rarerain.build_storms("grid", grids="rain.nc", catchment_id="dam", threshold_mm=50, years=300 * (180 / 297) ** 2)
    rarerain.fit_storm_model("grid", "grid", centres="uniform")
    table = pd.DataFrame(storms.T, columns=["east", "north", "centre", "log_k", "n", "elongation", "bearing"])
    table = table.reset_index(names="storm_id").merge(pd.DataFrame({"area_km2": [0, 25, 250, 1000]}), "cross")
    table["depth_mm"] = table.centre * np.exp(-np.exp(table.log_k) * table.area_km2**table.n)
    table.assign(latitude=table.north / KM_A_DEGREE, longitude=table.east / KM_A_DEGREE).to_csv("s.csv", index=False)
    rarerain.load_storms("ellipses", "s.csv", years=300, threshold_mm=100)
    rarerain.fit_storm_model("ellipses", "ellipses", centres="uniform", region="region")
    grid, ellipses = (
        [
            depth
            for (depth,) in query(f"select depth_mm from catchment_sst_curve('dam', '{name}', [0.01, 0.003, 0.001])")
        ]
        for name in ("grid", "ellipses")
    )
    assert grid == pytest.approx(ellipses, rel=0.05)


@pytest.mark.slow
def test_a_kernel_follows_the_storms_and_an_even_spread_does_not(rain):
    east_only = np.where(np.arange(CELLS) >= 7, rain, 0)
    path, store = write_grid("rain.nc", east_only, AXIS, AXIS), new_store()
    rarerain.add_catchment("ell", circle=(0, 0.28, 4), store=store)
    even, kernel = (-np.log1p(-chance(built(path, centres=centres), 25)) for centres in ("uniform", "kernel"))
    assert kernel / even == pytest.approx(20 / 13, rel=0.2)


@pytest.mark.slow
def test_rescaling_by_the_index_undoes_a_gradient_and_the_gauges_check_the_archive():
    """Simulated daily rain that is twice as heavy in the east. Each gauge has the cells' maxima, in its own order."""
    random, gradient = np.random.default_rng(2), 2 ** (np.arange(CELLS) / CELLS - 0.5)
    level = showery_grid(random, 10 * 365, CELLS, 0.2) * 3
    maxima = np.quantile(level.reshape(10, 365, -1).max(axis=1), (np.arange(100) + 0.5) / 100)
    cells, store = [(row, column) for row in (1, 7, 13, 18) for column in (0, 4, 8, 12, 16, 19)], new_store()
    rarerain.load(
        pd.DataFrame(
            [(f"G{row}_{column}", AXIS[row], AXIS[column]) for row, column in cells],
            columns=["gauge_id", "latitude", "longitude"],
        ),
        maxima_frame(
            *(
                (f"G{row}_{column}", 1920 + year, 24, depth * gradient[column])
                for row, column in cells
                for year, depth in enumerate(random.permutation(maxima))
            )
        ),
    )
    how = {"duration_hours": 24, "threshold_mm": 60}
    depth = "select catchment_sst_depth('ell', 0.01, 'radar')"
    truth = one(built(write_grid("level.nc", level, AXIS, AXIS, 24), store, **how), depth)
    plain = one(built(write_grid("tilted.nc", level * gradient, AXIS, AXIS, 24), store, **how), depth)
    rarerain.fit_storm_model("radar", "radar", centres="uniform", rescale=True)
    [(rescaled,)] = query(depth)
    assert rescaled == pytest.approx(truth, rel=0.02)
    assert abs(rescaled - truth) < abs(plain - truth)
    assert query("select status, is_checked from storm_model('radar')") == [("ok", True)]
    low = built(write_grid("low.nc", 0.6 * level * gradient, AXIS, AXIS, 24), store, **how)
    assert one(low, "select status from storm_model('radar')") == "model too low for the gauges"


def test_florence_on_cells_at_an_angle(real_data, command):
    path = real_data / "grids" / "stage4_florence_hourly.nc"
    with netCDF4.Dataset(path) as file:
        totals = next(iter(file.variables.values()))[:].sum(axis=0)
        latitude, longitude = file["lat"][:], file["lon"][:]
    rarerain.add_catchment("river", rectangle=(34.8, -78.9, 35.2, -78.2))
    words = "storms", "build", "florence", path, "--catchment", "river"
    assert "covers 23 h, which is less than 24 h" in command(*words, "--years", 20).output
    assert "--years" in command(*words, "--duration", 23).output
    assert "with 1 storm" in command(*words, "--duration", 23, "--years", 20, "--threshold-mm", 100).output
    assert "not for design" in command("storms", "fit", "florence", "florence").output
    for north, east, depth in query(
        "select latitude, longitude, depth_mm from catchment_sst_storms('river', 'florence', 200, placings := 5)"
    ):
        inside = (np.abs(latitude - north) < 0.2) & (np.abs(longitude - east) < 0.35)
        assert depth == pytest.approx(totals[inside].mean(), rel=0.06)


def test_projected_cells_rates_and_other_orders_of_axes_give_the_same(rain, radar):
    with netCDF4.Dataset("projected.nc", "w") as file:
        for name, values, units in (
            ("x", AXIS * 111.31949, "km"),
            ("y", AXIS * 110.574, "km"),
            ("t", np.arange(8766) / 24, "days since 2001-01-01 01:00"),
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:], file[name].units = values, units
        file.createDimension("height", 1)
        file.createVariable("crs", "i4").setncatts(
            {
                "grid_mapping_name": "lambert_azimuthal_equal_area",
                "latitude_of_projection_origin": 0.0,
                "longitude_of_projection_origin": 0.0,
            }
        )
        flux = file.createVariable("pr", "f4", ("x", "height", "y", "t"))
        flux[:] = rain.T[:, None] / 3600
        flux.setncatts({"units": "kg m-2 s-1", "grid_mapping": "crs"})
    assert chance(built("projected.nc", new_store()), 30.005) == pytest.approx(
        chance(rarerain.connect(radar), 30.005), rel=0.01
    )


def spoil(path, name, **attributes):
    with netCDF4.Dataset(path, "a") as file:
        file[name].setncatts(attributes)
    return path


@pytest.mark.parametrize(
    ("made", "message"),
    [
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS, units="dBZ"), "'dBZ', not a unit of rainfall"),
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS, units=""), "names no unit. Give --units"),
        (lambda rain: spoil(write_grid("g.nc", rain, AXIS, AXIS), "time", units="band"), "no time axis"),
        (lambda rain: write_grid("g.nc", rain, AXIS + 30, AXIS), "covers 0% of the catchment"),
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS + 0.42), r"covers \d\d% of the catchment"),
        (lambda rain: write_grid("g.nc", rain.cumsum(axis=0) / 10, AXIS, AXIS), "running totals"),
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS, steps=np.arange(400) // 2), "comes twice"),
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS, steps=np.r_[:399, 399.5]), "not all in steps of 1 h"),
        (lambda rain: write_grid("g.nc", rain, AXIS, AXIS, step_hours=4), "do not make up 6 h"),
        (lambda rain: write_grid("g.nc", np.nan * rain, AXIS, AXIS), "no rain is known"),
        (lambda rain: write_grid("g.nc", rain / 100, AXIS, AXIS), "lower --threshold-mm"),
        (lambda rain: [write_grid("g.nc", rain, AXIS, AXIS), write_grid("h.nc", rain, AXIS, 2 * AXIS)], "one grid"),
        (
            lambda rain: spoil(write_grid("g.nc", rain, AXIS, AXIS), "precipitation", missing_value=0.0),
            "fill value is 0",
        ),
        (lambda rain: write("g.nc", "a,b\n1,2\n"), "damaged, or does not follow"),
    ],
)
def test_a_grid_that_would_mislead_is_refused(rain, radar, made, message):
    before = sorted(radar.rglob("*"))
    with pytest.raises(rarerain.InputError, match=f"[gh].nc: .*{message}"):
        built(made(rain[:400]), radar, years=1)
    assert sorted(radar.rglob("*")) == before


@pytest.mark.slow
def test_a_gridded_model_is_refitted_backed_up_and_kept_to_its_catchment(radar):
    shutil.copytree(radar, "rarerain-store")
    rarerain.add_catchment("other", circle=(0, 0, 5))
    assert query("select catchment_sst_estimate('other', 'radar', 30).status") == [("storms of another catchment",)]
    with pytest.raises(duckdb.Error, match="no elongation to replace"):
        query("select catchment_sst_depth('ell', 0.1, 'radar', elongation := 2)")
    rarerain.refit()
    assert query("select distinct catchment_id from catchment_exceedance") == [("ell",)]
    rarerain.restore(rarerain.backup("copy.zip"), store="copy")
    assert chance(rarerain.connect("copy"), 30) == chance(rarerain.connect(), 30)
    rarerain.add_catchment("ell", circle=(0, 0, 8))
    assert query("select catchment_sst_estimate('ell', 'radar', 30).status") == [("catalogue out of date",)]
    next(Path("copy/series").iterdir()).unlink()
    assert [damage.fault for damage in rarerain.verify("copy")] == ["is missing"]
