"""Rain over areas. Expected values come from Witter's (1984) tables, from geometry, or from a simulated truth."""

import json
import shutil
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyproj
import pytest

import rarerain
from rarerain._statistics.areal import gamma
from rarerain._statistics.areal.outline import Outline, rectangle
from rarerain._statistics.areal.reduction import _largest_peaks, rolled
from rarerain._statistics.areal.storm_centred import FORMS
from tests.support import configure, maxima_frame, one, query, readings_frames, simulated_rain, write


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def annual(years_between_peaks):
    return float(1 / -np.expm1(-1 / years_between_peaks))


def pot(location, scale):
    return f"{{location: {location}, scale: {scale}, peaks: 58, years: 29}}"


@pytest.mark.parametrize(
    ("areal", "point", "printed"),
    [
        ((18.4, 5.8), (19.4, 7.7), (0.950, 0.906, 0.877, 0.852, 0.839, 0.826)),
        ((17.6, 6.2), (19.6, 7.8), (0.897, 0.876, 0.862, 0.849, 0.843, 0.836)),
        ((18.0, 7.9), (19.3, 10.3), (0.933, 0.889, 0.864, 0.844, 0.833, 0.823)),
        ((15.6, 6.2), (16.5, 6.5), (0.950, 0.951, 0.951, 0.952, 0.952, 0.952)),
        ((15.0, 6.3), (15.8, 6.9), (0.953, 0.944, 0.939, 0.934, 0.932, 0.929)),
        ((15.8, 5.2), (16.6, 5.5), (0.953, 0.949, 0.947, 0.944, 0.943, 0.941)),
        ((21.2, 6.2), (22.6, 7.9), (0.938, 0.909, 0.889, 0.871, 0.861, 0.851)),
        ((21.5, 5.6), (23.2, 7.3), (0.924, 0.897, 0.877, 0.859, 0.849, 0.839)),
        ((20.6, 7.9), (22.6, 9.4), (0.912, 0.895, 0.884, 0.874, 0.869, 0.864)),
    ],
)
def test_table_3_7(plain, areal, point, printed):
    found = [
        one(plain, f"select arf_bell({pot(*areal)}, {pot(*point)}, ?).factor", annual(years))
        for years in (0.5, 1, 2, 5, 10, 25)
    ]
    assert found == pytest.approx(printed, abs=0.008)


def test_table_3_13(plain):
    found = [
        one(plain, f"select arf_bell({pot(21.2, 6.2)}, {pot(22.6, 7.9)}, ?).standard_error", annual(years))
        for years in (1, 2, 5, 10, 25)
    ]
    assert found == pytest.approx([0.017, 0.028, 0.038, 0.043, 0.049], abs=0.001)


@pytest.mark.parametrize(
    ("shape", "rate", "level", "slope", "fit", "printed"),
    [
        (0.194, 0.084, 0.897, -0.0055, (20.1, 8.5), 0.878),
        (0.265, 0.123, 0.960, -0.0029, (16.8, 5.8), 0.946),
        (0.232, 0.105, 0.927, -0.0043, (23.1, 8.1), 0.902),
    ],
)
def test_table_3_12(plain, shape, rate, level, slope, fit, printed):
    correlation = level + slope * 0.5214 * 1000**0.5
    found = one(plain, f"select arf_gamma(?, ?, ?, pot_quantile({pot(*fit)}, 2.33).depth_mm)", shape, rate, correlation)
    assert found == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize(
    ("area", "a", "b"),
    [
        (10, 0.38270, 0.08902),
        (50, 0.39819, 0.15738),
        (250, 0.39676, 0.25488),
        (700, 0.38610, 0.33106),
        (5000, 0.37160, 0.48641),
    ],
)
def test_the_handbook_formula_worked_by_hand_in_each_range(plain, area, a, b):
    assert one(plain, "select arf_handbook(?, 6)", area) == pytest.approx(1 - b * 6**-a, abs=2e-4)


def test_the_censored_fit_recovers_a_simulated_gamma():
    depths = np.random.default_rng(0).gamma(0.23, 10, (200_000, 1))
    assert gamma.fit_censored(gamma.censored_sums(depths, 0.95)[:, 0], 0.95) == pytest.approx([0.23, 0.1], rel=0.02)


@pytest.mark.parametrize("form", FORMS)
def test_each_storm_form_is_1_at_the_centre_and_is_recovered(plain, form):
    given = {
        "horton": (0.01, 0.45),
        "kraijenhoff": (200, 9000, 0.3),
        "nicks_igo": (4e-4, 6e-4),
        "square_root": (0.008,),
        "linear": (1e-4,),
    }.get(form, (3000,))
    factor = f"storm_reduction('{form}', km2, {', '.join(map(str, given))})"
    assert one(plain, f"select {factor} from (select 0 as km2)") == pytest.approx(1)
    fit = one(
        plain,
        f"select storm_reduction_fit(km2, 150 * {factor}, '{form}') from unnest([25, 100, 250, 1000, 2500, "
        "5000]) as t(km2)",
    )
    assert (fit["centre_mm"], fit["alpha"]) == pytest.approx((150, given[0]), rel=1e-3)
    assert (
        one(plain, f"select storm_reduction_fit(range, range, '{form}').status from range(9)")
        == "depth rises with area"
    )


def polygon(*corners, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": [[*corners, corners[0]]]},
    }


def test_shapes_have_their_areas_on_either_side_of_the_180th_meridian():
    features = [
        polygon([10, 0], [11, 0], [11, 1], [10, 1], name="=Upper"),
        polygon([179.5, 0], [-179.5, 0], [-179.5, 1], [179.5, 1], id=7),
    ]
    path = write("basins.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    assert [rarerain.load(path)[0].already_loaded for _ in range(2)] == [False, True]
    rarerain.add_catchment("round", circle=(60, 179.9, 20))
    last = rarerain.add_catchment("=Upper", rectangle=(0, 10, 0.5, 11))
    rarerain.withdraw(last.load_id)
    # A degree square on the equator of the WGS84 ellipsoid holds 12,308.5 km2.
    expected = {"=Upper": 12308.5, "7": 12308.5, "round": 400 * np.pi}
    assert dict(query("select catchment_id, area_km2 from catchments")) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (polygon([0, 0], [1, 1], [1, 0], [0, 1]), "crosses itself"),
        (polygon([4e5, 3e5], [5e5, 3e5], [5e5, 4e5]), "EPSG:4326"),
        ({"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}, "Polygon"),
        ({"type": "Feature", "geometry": None}, "Polygon"),
        ({"type": "FeatureCollection", "features": [polygon([0, 0], [1, 0], [1, 1], id="a")] * 2}, "feature 2"),
        ({"type": "FeatureCollection", "features": []}, "no rows"),
        ('{"type": "Feature", "geometry": {', "not whole JSON"),
    ],
)
def test_bad_geojson_is_refused(content, cause):
    with pytest.raises(rarerain.InputError, match=f"bad.geojson.*{cause}"):
        rarerain.load(write("bad.geojson", content if isinstance(content, str) else json.dumps(content)))


@pytest.fixture(scope="module")
def square(tmp_path_factory):
    """Simulated rain at 16 gauges with gaps, and its true mean over a square of 2,000 km2."""
    folder, random = tmp_path_factory.mktemp("square"), np.random.default_rng(5)
    fine, coarse = (
        np.reshape(np.meshgrid(*[(np.arange(count) + 0.5) * 0.4 / count] * 2), (2, -1)) for count in (10, 4)
    )
    places = coarse + random.uniform(-0.03, 0.03, coarse.shape)
    rain = simulated_rain(*np.hstack([places, fine]), 14610)
    seen = rain[:, :16].copy()
    seen[:4000, 3] = seen[9000:, 9] = seen[random.integers(14610, size=300), 5] = np.nan
    rarerain.load(*readings_frames(*places, seen), store=folder)
    rarerain.add_catchment("square", rectangle=(0, 0, 0.4, 0.4), store=folder)
    return rarerain.connect(folder), rain[:, 16:]


@pytest.mark.slow
def test_areal_series_follow_the_truth_within_about_their_stated_variance(square):
    connection, fine = square
    errors = {}
    for weighting in ("kriging", "thiessen", "mean"):
        series = connection.sql(f"from areal_series('square', weighting := '{weighting}')").df()
        errors[weighting] = np.mean((series.depth_mm - fine.mean(axis=1)) ** 2)
        assert 0.5 < errors[weighting] / series.variance.mean() < 2
        assert one(
            connection, f"select sum(weight) from areal_weights('square', weighting := '{weighting}')"
        ) == pytest.approx(1)
    assert errors["kriging"] < min(errors["thiessen"], errors["mean"])
    assert set(series.gauges) == {14, 15, 16}


def test_thiessen_weights_are_shares_of_area():
    rarerain.load(*readings_frames([0.2] * 3, [0.1, 0.1, 0.2], np.ones((5, 3))))
    rarerain.add_catchment("a", rectangle=(0, 0, 0.4, 0.4))
    assert [
        weight for (weight,) in query("select weight from areal_weights('a', weighting := 'thiessen')")
    ] == pytest.approx([3 / 16, 3 / 16, 5 / 8], abs=1e-3)
    assert query("select distinct status from areal_reduction('a', 24) where estimator = 'bell'") == [
        ("too few readings",)
    ]


@pytest.mark.parametrize(("days", "correlation"), [(1, "linear"), (2, "double_exponential")])
def test_every_estimator_is_near_the_simulated_factor(square, days, correlation):
    connection, fine = square
    totals = pd.DataFrame(np.column_stack([fine.mean(axis=1), fine])).rolling(days).sum()
    maxima = totals.groupby(np.arange(len(totals)) // 365.25).max().mean()
    found = connection.sql(
        f"from areal_reduction('square', {24 * days}, [2.33], correlation := '{correlation}') where estimator "
        "!= 'handbook'"
    ).df()
    assert list(found.factor) == pytest.approx([maxima[0] / maxima[1:].mean()] * 4, abs=0.035)
    assert found.standard_error.between(0.002, 0.03).all()
    largest = totals.iloc[:, 1:].max(axis=1).groupby(np.arange(len(totals)) // 365.25).max().mean()
    assert (
        1.2
        < one(connection, f"select factor from epicentre_coefficient('square', {24 * days}, [2.33])")
        < largest / maxima[1:].mean()
    )


def test_a_catchment_smaller_than_the_gaps_gets_no_factor_and_an_excluded_gauge_no_weight(example_store):
    shutil.copytree(example_store, "rarerain-store")
    rarerain.add_catchment("yard", circle=(42.65, -73.75, 0.3))
    assert query("select estimator from areal_reduction('yard', 24, [10]) where factor is not null") == [("handbook",)]
    rarerain.exclude("R01", reason="a slip")
    weighed = {gauge for (gauge,) in query("select gauge_id from areal_weights('basin')")}
    assert weighed == {f"R{number:02}" for number in range(12)} - {"R01"}


def test_one_storm_gives_one_peak_of_a_long_duration():
    depths = np.zeros((40, 1))
    depths[[10, 12, 14, 16, 30], 0] = 100, 1, 1, 1, 50
    peaks = _largest_peaks(np.nan_to_num(rolled(depths, 8)), np.arange(40), np.cumsum(depths > 0), 8)
    assert list(peaks[:3, 0]) == [103, 50, 0]


def test_parts_that_meet_at_the_180th_meridian_or_are_empty():
    halves = [
        polygon([west, 0], [west + 0.5, 0], [west + 0.5, 1], [west, 1])["geometry"]["coordinates"]
        for west in (179.5, -180)
    ]
    rarerain.load(write("split.geojson", json.dumps({"type": "MultiPolygon", "coordinates": [[], *halves]})))
    assert query("select area_km2 from catchments") == [(pytest.approx(12308.5, rel=1e-4),)]


@pytest.mark.slow
def test_hourly_rain_that_is_the_same_everywhere_is_not_reduced():
    depths = np.repeat(simulated_rain([0], [0], 11 * 8766) / 5, 3, axis=1)
    rarerain.load(*readings_frames([0.1, 0.2, 0.35], [0.1, 0.3, 0.1], depths, "1984-10-01 01:00", "h"))
    rarerain.add_catchment("a", rectangle=(0, 0, 0.4, 0.4))
    assert (
        query("select factor from areal_reduction('a', 3, [5], [6, 7, 8]) where estimator != 'handbook'")
        == [pytest.approx((1,), abs=1e-3)] * 4
    )


def test_an_observed_storm_gives_its_simulated_depth_area_curve():
    north, east = np.reshape(np.meshgrid(*[np.linspace(-0.8, 0.8, 21)] * 2), (2, -1))
    rarerain.load(
        *readings_frames(north, east, 200 * np.exp(-np.pi * 111.2**2 * (north**2 + east**2)[None] / 5000).repeat(2, 0))
    )
    [(fit,)] = query(
        "select storm_reduction_fit(area_km2, depth_mm, 'court') from storm_depth_area(0, 0, '1984-10-02', 2, 80)"
    )
    assert (fit["centre_mm"], fit["alpha"]) == pytest.approx((400, 5000), rel=0.03)


@pytest.mark.slow
def test_design_rainfall_is_the_mean_point_depth_times_the_factor(example_store, command):
    connection = rarerain.connect(example_store)
    [row] = connection.sql("from catchment_rainfall('basin', 'forgex', [24], [100])").df().itertuples()
    mean = one(
        connection,
        "select avg(design_depth(42.65 + i / 40, -73.75 + j / 30, 24, 100)) from range(-12, 13) a(i), "
        "range(-12, 13) b(j) where great_circle_km(42.65, -73.75, 42.65 + i / 40, -73.75 + j / 30) <= 25",
    )
    assert row.depth_mm == pytest.approx(mean * one(connection, "select arf_handbook(pi() * 625, 24)"), rel=0.01)
    assert f"{row.depth_mm:.1f}" in command("estimate", "--catchment", "basin", "--store", example_store).output
    assert f"{row.depth_mm:.1f}" in rarerain.report(catchment_id="basin", store=example_store).read_text("utf-8")


@pytest.mark.slow
def test_refits_keep_the_feed_current(example_store, command):
    store = Path(shutil.copytree(example_store, "rarerain-store"))

    def fed_after(change):
        change()
        assert "catchment" in command("status").output.split("curves current")[1]
        rarerain.refit()
        fresh = query(
            "select depth_mm from catchments, catchment_rainfall(catchments.catchment_id) as rain order by "
            "rain.catchment_id, "
            "duration_hours, return_period"
        )
        fed = list(pd.read_parquet(store / "feeds" / "catchment_design_rainfall.parquet").depth_mm)
        assert fed == pytest.approx([depth or np.nan for (depth,) in fresh], nan_ok=True)
        return fed

    revised = fed_after(lambda: rarerain.load(maxima_frame(("R00", 2020, 24, 300))))
    assert fed_after(lambda: configure(catchments={"reduction": "nerc"})) != revised
    assert len(fed_after(lambda: rarerain.add_catchment("far", circle=(0, 0, 5)))) == 2 * len(revised)
    assert query("select distinct status from catchment_design_rainfall where catchment_id = 'far'") == [
        ("no gauges in range",)
    ]
    assert fed_after(lambda: rarerain.withdraw(*(load for (load,) in query("select load_id from catchments")))) == []


@pytest.mark.slow
@pytest.mark.parametrize("words", ["partial-sums --gauge SIM00001", "variogram", "map", "reduction --catchment basin"])
def test_plots(example_store, command, words):
    kind = words.split()[0]
    assert command("plot", *words.split(), "--store", example_store).exit_code == 0
    assert Path(f"{kind}.png").read_bytes().startswith(b"\x89PNG")
    rarerain.load(pd.DataFrame({"gauge_id": ["A"], "latitude": [1], "longitude": [1]}))
    assert command("plot", *words.split()).exit_code == 1


def test_the_plane_of_an_outline_is_pyproj_s_equal_area_one():
    outline, (north, east) = (
        Outline(rectangle(50, 0, 56, 10)),
        np.random.default_rng(0).uniform([50, 0], [56, 10], (50, 2)).T,
    )
    reference = pyproj.Proj(proj="laea", lat_0=53, lon_0=5, ellps="WGS84", units="km")
    assert outline.project(north, east) == pytest.approx(np.column_stack(reference(east, north)), abs=0.05)
    assert np.array(outline.unproject(outline.project(north, east))) == pytest.approx(np.array([north, east]))


def test_row_numbers_are_not_taken_for_ids():
    for name in ("Upper", "Lower"):
        feature = {
            "type": "Feature",
            "id": "0",
            "properties": {"name": name},
            "geometry": json.loads(rectangle(0, 0, 1, 1)),
        }
        rarerain.load(write(f"{name}.geojson", json.dumps(feature)))
    assert query("select catchment_id from catchments order by all") == [("Lower",), ("Upper",)]


def test_an_excluded_gauge_has_no_yearly_characteristics(example_store):
    copy = shutil.copytree(example_store, "copy")
    rarerain.exclude("R00", reason="Moved", store=copy)
    for function in ("yearly_characteristics()", "tail_shift()"):
        assert query(f"select min(gauge_id) from {function}", store=copy) == [("R01",)]
