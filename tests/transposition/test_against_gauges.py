"""Catalogues built from gauges, and the check of a model by them, against simulated truths and Florida's records."""

import logging
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._statistics.records import Records
from rarerain._statistics.transposition.counts import counts
from rarerain._statistics.transposition.joining import Join, joined_mm
from rarerain._statistics.transposition.watching import cell_areas_km2
from rarerain._status import Status
from tests.storm_truths import KM_A_DEGREE, Climate, recovered_share
from tests.support import one, query, readings_frames

CLIMATE = Climate()


@pytest.fixture(scope="module")
def peninsula(tmp_path_factory):
    """A strip of land 120 km wide with a gauge for each 1,200 km2, under 300 years of simulated storms."""
    gauges_km = np.random.default_rng(0).uniform([-60, -250], [60, 250], (50, 2))
    store, truth_mm = tmp_path_factory.mktemp("peninsula"), CLIMATE.true_depth_mm(15, 1000, years=40_000)
    share = recovered_share(store, CLIMATE, truth_mm, gauges_km, np.ones((1, 50), bool), 0, years=300, held_years=20)
    rarerain.add_catchment("dam", circle=(0, 0, 15), store=store)
    return store, share


@pytest.mark.slow
def test_the_true_depth_is_recovered_though_most_storms_are_centred_at_sea(peninsula):
    store, share = peninsula
    assert share == pytest.approx(1, abs=0.1)
    assert query("select status, is_checked from storm_model('caught')", store=store) == [("ok", True)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("years", "status"), [(200, "model too low for the gauges"), (1, "model too high for the gauges")]
)
def test_a_catalogue_with_the_wrong_years_fails_in_every_result(peninsula, command, caplog, years, status):
    shutil.copytree(peninsula[0], "rarerain-store")
    storms = (
        "select storm_id, latitude, longitude, unnest(areas_km2) as area_km2, unnest(depths_mm) as depth_mm from storms"
    )
    rarerain.connect().sql(storms).df().query("depth_mm > 1").to_csv("storms.csv", index=False)
    rarerain.load_storms("slip", "storms.csv", years=years, threshold_mm=250)
    assert status in command("storms", "fit", "slip", "slip").output
    for result in (
        "storm_model('slip')",
        "catchment_sst_curve('dam', 'slip', probabilities := [1e-2, 1e-6], depths_mm := [100])",
        "catchment_sst_curve('dam', 'slip', probabilities := [1e-6], joined := true)",
        "catchment_sst_storms('dam', 'slip', 300)",
    ):
        assert query(f"select distinct status from {result}") == [(status,)]
    with caplog.at_level(logging.WARNING):
        query("select sst_depth(0, 0, 100, 1e-4, 'slip', samples := 256)")
    assert "slip fails its check" in caplog.text


@pytest.mark.slow
def test_the_check_counts_what_sql_counts(peninsula):
    connection = rarerain.connect(peninsula[0])
    found = connection.sql("select #1, #2, #3, #4 from storm_model_check('caught')").fetchall()
    for depth, years, _, seen in found:
        maxima = "from annual_maxima join gauges using (gauge_id) where duration_hours = 24"
        assert (years, seen) == connection.sql(
            f"select count(*), count(*) filter (depth_mm >= {depth}) {maxima}"
        ).fetchall()[0]
    chances = f"sst_exceedance(latitude, longitude, 0, {depth}, 'caught', samples := 1024)"
    assert found[-1][2] == pytest.approx(20 * one(connection, f"select sum({chances}) from gauges"), rel=0.05)


def test_one_storm_that_the_tail_cannot_explain_fails_the_model(real_data):
    """That of September 2013."""
    rarerain.init(None, {"year": {"start_month": 1, "season_first_month": 4, "season_last_month": 10}})
    rarerain.load(real_data / "colorado_daily")
    rarerain.build_storms("front", threshold_mm=75)
    for tail, status in (("exponential", "model too low for the gauges"), ("pareto", "ok")):
        rarerain.fit_storm_model("mine", "front", tail=tail)
        assert query("select status from storm_model('mine')") == [(status,)]


def test_the_limits_of_a_count_allow_for_storms_that_wet_many_gauges():
    """Simulated: each storm wets 1 to 15 of 100 gauges. Poisson's limits would miss the truth in about half."""
    random, held = np.random.default_rng(0), []
    for _ in range(300):
        depths = np.ones((100, 60))
        for year in np.repeat(np.arange(60), random.poisson(0.5, 60)):
            depths[random.choice(100, random.integers(1, 16)), year] = 300
        records = Records(24, np.arange(100), np.zeros(100), np.zeros(100), np.arange(60), depths)
        chance = -np.expm1(-0.5 * np.mean(1 - 0.99 ** np.arange(1, 16)))
        [count] = counts(records, np.array([250.0]), np.array([chance]))
        held.append((count.lower <= count.expected <= count.upper, count._replace(expected=count.expected / 7).status))
    assert np.mean([is_held for is_held, _ in held]) >= 0.97
    assert {status for _, status in held} == {Status.MODEL_TOO_LOW}


def test_cells_share_the_ground_within_25_km():
    """Two discs whose centres are a radius apart cover 2 pi less a lens of 2 pi / 3 - sqrt(3) / 2."""
    areas = cell_areas_km2(np.array([[0, 0], [25, 0], [25, 0], [500, 0.0]]))
    half = 625 * (np.pi - np.pi / 3 + np.sqrt(3) / 4)
    assert areas == pytest.approx([half, half / 2, half / 2, 625 * np.pi], rel=0.015)


def test_rain_that_neighbours_book_to_different_days_is_one_storm():
    east, north = np.reshape(np.meshgrid(*[np.arange(-40, 41, 10)] * 2), (2, -1))
    totals, depths = 200 * np.exp(-np.hypot(east, north) / 40), np.zeros((730, 81))
    depths[100] = totals
    depths[500 + (east > 0), np.arange(81)] = totals
    rarerain.load(*readings_frames(north / KM_A_DEGREE, east / KM_A_DEGREE, depths))
    rarerain.build_storms("seen", threshold_mm=150)
    same_day, split = query("select areas_km2, depths_mm from storms")
    assert same_day == split


def test_the_joined_curve_passes_from_the_gauges_to_the_storms(peninsula):
    connection = rarerain.connect(peninsula[0])
    curve = connection.sql("from catchment_sst_curve('dam', 'caught', joined := true, samples := 4096)").df()
    assert (1 / curve.probability.iloc[[0, -1]]).tolist() == pytest.approx([2, 1e6])
    assert curve.depth_mm.is_monotonic_increasing
    assert curve.transposition_weight.is_monotonic_increasing
    assert 0 < curve.transposition_weight[6] < 1
    gauged = one(connection, "select depth_mm from catchment_rainfall('dam', null, [24], [2])")
    storms = one(connection, "select catchment_sst_depth('dam', 1e-6, 'caught', samples := 4096)")
    assert curve.depth_mm.iloc[[0, -1]].tolist() == pytest.approx([gauged, storms])
    back = f"catchment_sst_curve('dam', 'caught', depths_mm := [{storms}], joined := true, samples := 4096)"
    assert one(connection, f"select probability from {back}") == pytest.approx(1e-6, rel=0.01)
    apart = "catchment_sst_curve('dam', 'caught', joined := true, samples := 4096, mean_excess_mm := 300)"
    assert one(connection, f"select list(distinct status) from {apart} where transposition_weight > 0") == [
        "gauges and storms disagree"
    ]


def test_a_join_never_falls_and_lies_between_its_curves():
    random, years = np.random.default_rng(0), np.geomspace(2, 1e6, 60)
    for _ in range(100):
        gauges, storms = np.cumsum(random.exponential(1, (2, 60)), axis=1) * random.uniform(0.2, 5, (2, 1))
        joined = joined_mm(gauges, storms, Join.between(*random.uniform(2, 3000, 2)).weights(years))
        assert (np.diff(joined) >= 0).all()
        assert (np.fmin(gauges, storms) * (1 - 1e-12) <= joined).all()
        assert (joined <= np.fmax(gauges, storms) * (1 + 1e-12)).all()


def test_the_shares_of_ellipses_follow_their_areas():
    """With n = 1/2, halving k makes a storm four times as large. Storms whose centres are too shallow have no share."""
    areas = pd.DataFrame({"area_km2": [0, 25, 250, 1000]})
    storms = pd.DataFrame(
        {"storm_id": range(12), "centre": [400, 400, *range(150, 250, 10)], "k": [0.01] + [0.02] * 11}
    )
    storms = storms.assign(latitude=np.linspace(-2, 2, 12), longitude=np.resize([-2, 2], 12) * 0.9).merge(
        areas, "cross"
    )
    storms.eval("depth_mm = centre * exp(-k * sqrt(area_km2))").to_csv("storms.csv", index=False)
    rarerain.load_storms("mine", "storms.csv", years=10)
    rarerain.add_catchment("region", rectangle=(-2.1, -2, 2.1, 2))
    rarerain.add_catchment("spot", circle=(0, 0, 0.2))
    rarerain.fit_storm_model("mine", "mine", centres="uniform", region="region")
    assert dict(query("select storm_id, share from catchment_sst_storms('spot', 'mine', 300)")) == pytest.approx(
        {"0": 0.8, "1": 0.2}, abs=0.01
    )
    assert query("select storm_id, status from catchment_sst_storms('spot', 'mine', 500)") == [
        (None, "beyond the model's storms")
    ]


@pytest.mark.slow
def test_smaller_storms_than_the_gauges_can_resolve_are_recovered_too(tmp_path):
    small = replace(CLIMATE, per_km2_year=2e-4, log_k=(-4.5, 1), n=(0.55, 0.1))
    gauges_km, truth_mm = np.random.default_rng(1).uniform(-170, 170, (100, 2)), small.true_depth_mm(15, 1000, 20_000)
    share = recovered_share(tmp_path / "store", small, truth_mm, gauges_km, np.ones((1, 100), bool), 1, years=146)
    assert share == pytest.approx(1, abs=0.1)
