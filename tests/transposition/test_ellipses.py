"""Storm transposition, against an independent computation of the paper's model, brute force, and simulated truths."""

import json
import shutil
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import genpareto

import rarerain
from rarerain._statistics.transposition.model import fit_storm
from tests.brute_force import mean_depths, midwest_years
from tests.support import configure, one, query, readings_frames, simulated_storms, write

MISSOURI = "38.5, -92.5, 258.999"
INCHES = (10, 15, 20, 25, 30)
HOOK = [[0, 0], [0.6, 0], [0.6, 0.1], [0.1, 0.1], [0.15, 0.5], [0, 0.4], [0, 0]]


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def midwest(plain, options="", inches=INCHES):
    return np.array([one(plain, f"select sst_exceedance({MISSOURI}, {25.4 * depth}{options})") for depth in inches])


def test_the_papers_model_as_independently_computed(plain):
    assert midwest(plain) == pytest.approx([1.6e-3, 1.0e-4, 7.6e-6, 6.3e-7, 5.6e-8], rel=0.15)
    case_2 = midwest(plain, ", rate_per_year := 1.33, mean_excess_mm := 2.04 * 25.4")
    assert case_2 == pytest.approx([1.3e-3, 5.9e-5, 3.1e-6, 1.8e-7, 1.1e-8], rel=0.15)
    for elongation in (2.5, 3):
        assert midwest(plain, f", elongation := {elongation}") == pytest.approx(midwest(plain), rel=0.15)


@pytest.mark.slow
def test_brute_force_agrees_on_a_circle(plain):
    counts = midwest_years(3_000_000, (6, 10, 15), np.random.default_rng(0))
    assert (np.abs(3e6 * midwest(plain, inches=(6, 10, 15)) - counts) < 3 * np.sqrt(counts)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "truth", "inches"),
    [(", edge_mm := 76.2", {"edge": 3.0}, (1, 2, 6)), (", tail_shape := -0.25", {"pareto_shape": -0.25}, (10, 15, 25))],
)
def test_brute_force_agrees_on_the_storm_edge_and_a_heavier_tail(plain, options, truth, inches):
    years = 300_000 if "edge" in truth else 3_000_000
    counts, ours = midwest_years(years, inches, np.random.default_rng(0), **truth), midwest(plain, options, inches)
    assert (np.abs(years * ours - counts) < 3 * np.sqrt(counts) + 0.01 * counts).all()
    assert not (np.abs(years * midwest(plain, "", inches) - counts) < 6 * np.sqrt(counts)).all()


def test_a_heavier_tail_is_recovered_and_only_where_it_is_asked_for(tmp_path):
    storms = simulated_storms(2000)
    centres = storms.groupby("storm_id").depth_mm.transform("max")
    storms["depth_mm"] *= (150 + genpareto.isf(np.exp((150 - centres) / 50), 0.2, 0, 40)) / centres
    catalogued(tmp_path, storms, 1000, threshold_mm=150)
    for tail, shape in (("pareto", -0.2), ("exponential", 0)):
        rarerain.fit_storm_model("mine", "simulated", tail=tail, edge_mm=76.2, store="store")
        [found] = query("select tail_shape, edge_mm from storm_model('mine')", store="store")
        assert found == pytest.approx((shape, 76.2), abs=0.05)


def test_the_numerical_error_is_the_spread_between_seeds(plain):
    runs = plain.sql(
        f"select unnest(sst_estimate({MISSOURI}, 900, samples := 4096, seed := range)) from range(60)"
    ).df()
    assert runs.probability.mean() < 5e-9
    assert np.sqrt(np.mean(runs.numerical_error**2)) == pytest.approx(runs.probability.std(), rel=0.3)


def test_the_inverse_and_the_curve(plain):
    curve = plain.sql(f"from sst_curve({MISSOURI})").df()
    assert curve.depth_mm.is_monotonic_increasing
    assert list(curve.status) == ["below catalogue threshold"] + ["not for design"] * 7
    assert midwest(plain, inches=curve.depth_mm / 25.4) == pytest.approx(list(curve.probability), rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("51.5, 0, 100, 300", "outside the model's region"),
        ("null, 0, 100, 300", "missing argument"),
        (f"{MISSOURI}, probability := 0.99", "beyond the model's storms"),
    ],
)
def test_statuses(plain, arguments, status):
    assert one(plain, f"select sst_estimate({arguments}).status") == status


@pytest.mark.parametrize(
    "arguments",
    [
        "probability := 0",
        "probability := 1",
        "depth_mm := -1",
        "300, model := 'x'",
        "300, elongation := 0.5",
        "300, samples := 1000",
        "300, orientation_spread := 5",
    ],
)
def test_a_wrong_argument_is_named(plain, arguments):
    with pytest.raises(duckdb.Error, match=arguments.split(" :=")[0].split()[-1]):
        one(plain, f"select sst_estimate({MISSOURI}, {arguments})")


def catalogued(folder, storms, years, **how):
    storms.to_csv(folder / "storms.csv", index=False)
    return rarerain.load_storms("simulated", folder / "storms.csv", years=years, store=folder / "store", **how)


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("storms")
    store = folder / "store"
    catalogued(folder, simulated_storms(1000), 500)
    rarerain.add_catchment("region", rectangle=(-2, -2, 2, 2), store=store)
    rarerain.load(write(folder / "hook.geojson", json.dumps({"type": "Polygon", "coordinates": [HOOK]})), store=store)
    for centres in ("uniform", "kernel", "normal", "mixed"):
        rarerain.fit_storm_model(
            centres,
            "simulated",
            centres=centres,
            region="region",
            cutoff_mm=220 if centres == "mixed" else None,
            store=store,
        )
    return rarerain.connect(store)


@pytest.mark.slow
def test_parameters_are_recovered_from_a_simulated_catalogue(fitted):
    truth = {
        "rate_per_year": 2,
        "threshold_mm": 150,
        "mean_excess_mm": 50,
        "mean_log_k": -5.5,
        "sd_log_k": 1,
        "mean_n": 0.55,
        "sd_n": 0.1,
        "correlation": -0.9,
        "elongation": np.exp(0.9),
        "elongation_spread": 0.2,
        "orientation_degrees": 170,
        "orientation_spread": 20,
    }
    assert fitted.sql("from storm_model('uniform')").df().iloc[0][list(truth)].to_dict() == pytest.approx(
        truth, rel=0.07
    )
    uniform, kernel = (
        one(fitted, "select catchment_sst_exceedance('hook', 300, ?)", name) for name in ("uniform", "kernel")
    )
    assert kernel == pytest.approx(uniform, rel=0.2)


def test_a_centre_depth_that_is_not_given_is_fitted(tmp_path):
    storms = simulated_storms(12)
    catalogued(tmp_path, storms.query("area_km2 > 0"), 10)
    found = query("select centre_mm from storm_fits('simulated') order by storm_id::integer", store="store")
    assert [depth for (depth,) in found] == pytest.approx(list(storms.query("area_km2 == 0").depth_mm), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("centres", ["uniform", "mixed"])
def test_brute_force_agrees_on_an_irregular_polygon(fitted, centres):
    random, years = np.random.default_rng(1), 150_000
    [model] = fitted.sql(f"from storm_model('{centres}')").df().itertuples()
    lattice = np.reshape(np.meshgrid(*[np.arange(0.00625, 0.6, 0.0125)] * 2), (2, -1)).T
    points, year = (
        lattice[shapely.contains_xy(shapely.Polygon(HOOK), *lattice.T)],
        np.repeat(np.arange(years), random.poisson(model.rate_per_year, years)),
    )
    z, (east, north) = random.standard_normal((6, len(year))), random.uniform(-2, 2, (2, len(year)))
    centre = model.threshold_mm + random.exponential(model.mean_excess_mm, len(year))
    if centres == "mixed":
        large = fitted.sql("from storm_fits('simulated') where centre_mm >= 220").df()
        scale = large.latitude.std() / np.sqrt(1 - 2 / np.pi)
        east = np.where(centre < 220, east, large.longitude.mean() + large.longitude.std() * z[4])
        north = np.where(
            centre < 220,
            north,
            large.latitude.mean() + scale * (np.abs(z[5]) - np.sqrt(2 / np.pi)) * np.sign(large.latitude.mean()),
        )
    n = model.mean_n + model.sd_n * (model.correlation * z[0] + np.sqrt(1 - model.correlation**2) * z[1])
    shapes = (
        np.maximum(model.elongation * np.exp(model.elongation_spread * z[2]), 1),
        np.radians(model.orientation_degrees + model.orientation_spread * z[3]),
    )
    depths = mean_depths(
        111.1 * points, 111.1 * east, 111.1 * north, centre, model.mean_log_k + model.sd_log_k * z[0], n, *shapes, 160.0
    )
    for depth in (160, 250):
        count = len(np.unique(year[depths >= depth]))
        assert years * one(fitted, "select catchment_sst_exceedance('hook', ?, ?)", depth, centres) == pytest.approx(
            count, abs=3 * count**0.5
        )


@pytest.mark.slow
def test_refits_follow_the_catalogue_and_limits_narrow_as_it_grows(tmp_path):
    rarerain.init("store", {"limits": {"resamples": 59}})
    rarerain.add_catchment("dam", circle=(0, 0, 10), store="store")
    widths = []
    for count in (30, 300, 5):
        catalogued(tmp_path, simulated_storms(count), count)
        if not widths:
            rarerain.fit_storm_model("mine", "simulated", store="store")
        rarerain.refit("store")
        [row] = pd.read_csv("store/feeds/catchment_exceedance.csv").query("probability == 1e-6").itertuples()
        widths.append(row.upper_mm / row.lower_mm - 1)
        if count > 5:
            assert row.lower_mm < row.depth_mm < row.upper_mm
            assert [(pytest.approx(row.depth_mm),)] == query(
                "select catchment_sst_depth('dam', 1e-6, 'mine')", store="store"
            )
    assert widths[0] / widths[1] == pytest.approx(10**0.5, rel=0.5)
    assert row.status == "too few storms"
    with pytest.raises(rarerain.RarerainError, match="ten storms"):
        rarerain.fit_storm_model("other", "simulated", store="store")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("a,1,1,0,90\na,1,1,50,95", "line 3: the depth rises"),
        ("a,1,1,0,90\na,2,1,50,80", "line 3: this repeats"),
        ("a,91,1,0,90", "line 2: latitude"),
        ("a,1,1,,90", "line 2: area_km2"),
        ("a,1,1,1000,90", "line 2: this storm needs its centre"),
        ("\u00eb,1,1,0,90\ne\u0308,1,1,50,95", "line 3: the depth rises"),
        ("", "needs a heading"),
    ],
)
def test_a_bad_catalogue_is_refused(command, rows, fault):
    refused = command(
        "storms",
        "load",
        "mine",
        write("s.csv", f"storm_id,latitude,longitude,area_km2,depth_mm\n{rows}\n"),
        "--years",
        9,
    )
    assert refused.exit_code == 1
    assert fault in refused.output
    assert not Path("rarerain-store").exists()


@pytest.mark.parametrize(
    ("first_longitude", "threshold_mm", "region", "cause"),
    [
        (-105, None, None, "far from the rest, at .*-105"),
        (105, 8, None, "threshold below"),
        (105, None, "wide", "region wider"),
    ],
)
def test_a_catalogue_that_would_mislead_is_not_fitted(tmp_path, first_longitude, threshold_mm, region, cause):
    storms = simulated_storms(40, (30, 105))
    storms.loc[storms.storm_id == 0, "longitude"] = first_longitude
    catalogued(tmp_path, storms, 40, threshold_mm=threshold_mm)
    rarerain.add_catchment("wide", rectangle=(25, 100, 35, 110), store="store")
    with pytest.raises(rarerain.RarerainError, match=cause):
        rarerain.fit_storm_model(
            "mine", "simulated", centres="uniform" if region else "kernel", region=region, store="store"
        )


def test_areas_too_close_to_show_a_shape_give_none():
    for areas, depths in (([0, 25, 100], [300, 299.9, 200]), ([0, 1000, 1001], [300, 299, 100])):
        assert fit_storm(np.array(areas), np.array(depths)) == pytest.approx((300, np.nan, np.nan), nan_ok=True)


@pytest.mark.slow
def test_a_built_catalogue_says_when_its_readings_have_changed(example_store):
    shutil.copytree(example_store, "rarerain-store")
    statuses = "select status from catchment_exceedance where probability = 1e-6"
    assert query(statuses) == [("ok",)]
    rarerain.exclude("R01", reason="a slip")
    rarerain.refit()
    assert query(statuses) == [("catalogue out of date",)]


@pytest.mark.slow
def test_simulated_storms_are_found_in_readings(command):
    north, east = np.reshape(np.meshgrid(*[np.linspace(-0.6, 0.6, 13)] * 2), (2, -1))
    depths, decay = np.zeros((730, 169)), 0.004 * (np.pi * 111.2**2 * (north**2 + east**2)) ** 0.55
    depths[[10, 11, 400, 600]] = np.outer([200, 150, 180, 90], np.exp(-decay) * np.maximum(1 - 0.55 * decay, 0))
    rarerain.init(None, {"sliding": {"factors": "none"}})
    rarerain.load(*readings_frames(north, east, depths))
    assert "2 storms" in command("storms", "build", "seen", "--threshold-mm", 100, "--radius-km", 60).output
    assert query("select years from storm_catalogues") == [(2,)]
    for (centre, k, n), truth in zip(query("select centre_mm, k, n from storm_fits('seen')"), (200, 180), strict=True):
        assert (centre, k * 2500**n) == pytest.approx((truth, 0.004 * 2500**0.55), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("words", ["transposition --catchment basin", "storm-map --model midwest-1990"])
def test_plots(example_store, command, words):
    assert command("plot", *words.split(), "-o", "plot.svg", "--store", example_store).exit_code == 0
    assert "<svg" in Path("plot.svg").read_text("utf-8")


@pytest.mark.parametrize(("column", "value"), [("duration_hours", 72), ("Unit", "in")])
def test_a_catalogue_that_states_another_duration_or_unit_is_refused(column, value):
    simulated_storms(12).assign(**{column: value}).to_csv("storms.csv", index=False)
    with pytest.raises(rarerain.InputError, match=f"line 2: {column.lower()} is '{value}'"):
        rarerain.load_storms("mine", "storms.csv", years=10)


def test_a_model_with_a_region_can_be_queried_again_and_again_on_duckdb_s_threads():
    simulated_storms(40).to_csv("storms.csv", index=False)
    rarerain.load_storms("mine", "storms.csv", years=10)
    rarerain.add_catchment("region", rectangle=(-2, -2, 2, 2))
    rarerain.fit_storm_model("bounded", "mine", region="region")
    rarerain.fit_storm_model("open", "mine")
    connection = rarerain.connect()
    connection.execute("set threads = 4; create table places as select step / 9 as north from range(3) as t(step)")
    depths = "select sst_depth(north, 0, 700, 1e-4, model := 'bounded', samples := 256) from places"
    assert len({tuple(connection.sql(depths).fetchall()) for _ in range(30)}) == 1
    status = "select sst_estimate(?, 0, 700, probability := 1e-6, model := 'open', samples := 256).status"
    assert [one(connection, status, north) for north in (0, 3)] == ["ok", "far from the catalogue's storms"]
    assert (
        one(connection, "select catchment_sst_estimate(null, 'open', probability := 1e-4).status") == "missing argument"
    )


def test_a_built_catalogue_says_when_the_sliding_factors_have_changed(example_store):
    copy = shutil.copytree(example_store, "copy")
    configure(copy, sliding={"factors": "none"})
    assert query("select status from storm_model('local')", store=copy) == [("catalogue out of date",)]


def test_a_plot_refuses_what_it_would_ignore(example_store):
    with pytest.raises(rarerain.ArgumentError, match="takes no as_of"):
        rarerain.plot("transposition", catchment_id="basin", as_of=2005, store=example_store)
