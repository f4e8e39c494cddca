import json

import duckdb
import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._registry import METHODS
from tests.support import alike, configure, one, query

HERE = "42.65, -73.75"
CROSSINGS = """
from ({table})
window by_duration as (partition by site_id, return_period order by duration_hours),
    by_period as (partition by site_id, duration_hours order by return_period)
qualify {column} < lag({column}) over by_period or {column} < lag({column}) over by_duration
    or {column} / duration_hours > lag({column} / duration_hours) over by_duration
"""


@pytest.mark.parametrize("method", ["forgex", "forgex_local"])
@pytest.mark.parametrize(
    ("network", "hours"),
    [("canada", [5 / 60, 1 / 6, 0.2, 0.25, 0.5, 1, 2, 3, 6, 12, 24]), ("florida_daily", [24, 36, 48, 72, 96, 192])],
)
def test_no_table_crosses_at_any_real_gauge(real_store, network, hours, method):
    connection = rarerain.connect(real_store(network))
    connection.execute(
        "create table estimates as select gauge_id as site_id, duration_hours, return_period, "
        "unnest(design_estimate(latitude, longitude, duration_hours, return_period, ?)) "
        "from gauges, unnest(?) as d(duration_hours), unnest([1.5, 2, 5, 10, 50, 100, 500, 2000, 1e4]) as "
        "t(return_period)",
        [method, hours],
    )
    assert connection.execute(CROSSINGS.format(table="from estimates", column="depth_mm")).fetchall() == []
    assert one(connection, "select max(abs(adjustment_percent)) from estimates") > 0.1  # So some would have crossed.


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_limits_enclose_the_estimate_and_cross_nowhere(analyst, method):
    analyst.execute(
        f"create or replace temp table limited as from ddf_table({HERE}, ?, durations_hours := [1, 3, 6, 24], "
        "resamples := 39)",
        [method],
    )
    assert one(analyst, "select count(*) filter (lower_mm < depth_mm and depth_mm < upper_mm) from limited") == 40
    for column in ("lower_mm", "upper_mm"):
        assert analyst.execute(CROSSINGS.format(table="from limited", column=column)).fetchall() == []


def test_limits_follow_the_level_and_the_seed_and_narrow_with_more_years(analyst):
    def width(choices):
        table = f"ddf_table({HERE}, durations_hours := [6], return_periods := [10], resamples := 39, {choices})"
        return one(analyst, f"select upper_mm / lower_mm from {table}")

    assert width("level := 0.5") < width("seed := 0") == width("level := 0.9") < width("as_of := 1975")
    assert width("seed := 1") != width("seed := 0")
    assert width("limits := false") is None


def test_a_duration_between_two_is_interpolated_and_one_outside_is_not_answered(analyst):
    rows = analyst.sql(
        f"select depth_mm, interpolated, status from ddf_table({HERE}, durations_hours := [0.5, 6, 12, 24, "
        "25], return_periods := [50], limits := false)"
    ).fetchall()
    assert [row[1:] for row in rows] == [
        (None, "duration not held"),
        (False, "ok"),
        (True, "ok"),
        (False, "ok"),
        (None, "duration not held"),
    ]
    assert rows[2][0] == pytest.approx((rows[1][0] * rows[3][0]) ** 0.5)


@pytest.mark.parametrize(
    "wrong",
    ["level := 1", "level := 0", "resamples := 2", "limits := 'yes'", "return_periods := 100", "elevation_m := 1e5"],
)
def test_a_wrong_choice_is_named(analyst, wrong):
    with pytest.raises(duckdb.Error, match=wrong.split()[0]):
        analyst.execute(f"from ddf_table({HERE}, {wrong})").fetchall()


@pytest.mark.parametrize("method", METHODS)
def test_the_return_period_of_a_design_depth_is_its_own(analyst, method):
    sql = (
        f"select list(storm_return_period({HERE}, 3, design_depth({HERE}, 3, years, $1), $1) order by years) from "
        "unnest([1.2, 2, 77, 1e5]) as t(years)"
    )
    assert one(analyst, sql, method) == pytest.approx([1.2, 2, 77, 1e5], rel=1e-6)


def test_a_storm_that_cannot_be_placed_says_why(analyst):
    found = analyst.sql(
        "select unnest(storm_rarity(north, -73.75, 24, mm)) from (values (42.65, 0), (42.65, 9000), (42.65, "
        "null), (0, 50)) as t(north, mm)"
    )
    assert found.fetchall() == [
        (None, status, None)
        for status in ("outside the curve", "outside the curve", "missing argument", "no gauges in range")
    ]


@pytest.mark.slow
def test_estimate_ddf_table_and_a_refit_give_the_same_numbers(simulated, command):
    rarerain.init(settings={"limits": {"resamples": 39}})
    site = pd.DataFrame([{"site_id": "dam", "latitude": 42.65, "longitude": -73.75, "elevation_m": 900}])
    rarerain.load(simulated.gauges, simulated.annual_maxima, site)
    rarerain.refit()
    columns = [name for name, *_ in query("describe design_rainfall") if name not in ("site_id", "refit_id")]
    stored = query(f"select {', '.join(columns)} from design_rainfall where site_id = 'dam' order by all")
    assert query(f"select {', '.join(columns)} from ddf_table({HERE})") == alike(stored)
    printed = json.loads(command("estimate", "--lat", 42.65, "--lon", -73.75, "--format", "json").stdout)
    assert [tuple(row[name] for name in columns) for row in printed] == alike(stored)
    assert query("select distinct site_id from design_rainfall where lower_mm is not null") == [("dam",)]
    assert {row["index_drift"] for row in printed} == {"elevation_m"}


def test_a_known_step_scales_depths_as_the_settings_say(simulated):
    rarerain.load(
        simulated.gauges, simulated.annual_maxima.to_pandas().query("duration_hours == 24").assign(step_hours=24)
    )
    found = {}
    for factors in ("none", "handbook", "bureau"):
        configure(sliding={"factors": factors})
        [(found[factors],)] = query(f"select design_estimate({HERE}, 24, 100)")
    assert [estimate["sliding_factor"] for estimate in found.values()] == [None, 1.16, 1.15]
    assert found["bureau"]["depth_mm"] == pytest.approx(1.15 * found["none"]["depth_mm"], rel=1e-3)


def test_a_drift_improves_the_index_of_a_simulated_landscape():
    network = rarerain.simulate_network(gauges=300, radius_km=400, durations_hours=[24], seed=2)
    rarerain.load(network.gauges, network.annual_maxima)
    truth = network.true_depth(network.gauges["latitude"], network.gauges["longitude"], 24, 2)
    errors = {}
    for drift in ("none", "elevation_m", "mean_annual_mm"):
        table = (
            rarerain.connect()
            .execute("from index_errors(24, drift := ?) right join gauges using (gauge_id) order by gauge_id", [drift])
            .df()
        )
        errors[drift] = np.log(table.predicted_mm / truth).std()
        assert 0.7 < table.standardised_error.std() < 1.2
    assert max(errors["elevation_m"], errors["mean_annual_mm"]) < 0.92 * errors["none"]


@pytest.mark.parametrize("copies", [False, True], ids=["independent gauges", "identical gauges"])
def test_calibration_finds_the_true_ne_where_the_uk_model_is_wrong(copies):
    network = rarerain.simulate_network(gauges=40, years=200, radius_km=80, ragged=False, durations_hours=[24])
    maxima = network.annual_maxima.to_pandas()
    values = np.random.default_rng(0).gumbel(50, 12, (200, 40))
    maxima["depth_mm"] = (values[:, :1].repeat(40, axis=1) if copies else values).ravel()
    rarerain.load(network.gauges, maxima)
    [(observed, uk, local)] = query(
        f"select median(observed_ne), median(uk_ne), median(local_ne) from forgex_dependence({HERE}, 24) "
        "where gauges = 40"
    )
    assert (observed, local) == pytest.approx((1, 1) if copies else (40, 40), rel=0.25)
    assert 5 < uk < 15


def test_the_check_fit_uses_pooled_points_alone(analyst):
    assert one(analyst, f"select list(distinct kind) from forgex_points({HERE}, 24, netmax := false)") == ["pooled"]
    reach = [
        one(analyst, f"select reach_years from forgex_curve({HERE}, 24, [10], netmax := {used})")
        for used in ("false", "true")
    ]
    assert reach[0] < reach[1]
