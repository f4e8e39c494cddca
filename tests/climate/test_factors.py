"""Climate factors. Expected values are ARR's published ones, the formula worked by hand, or properties."""

import io
import json
import re
import shlex
import shutil
from html import unescape
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._statistics.climate.series import OBSERVED, SCENARIOS
from tests.support import alike, configure, one, query, write

HERE, PLACE = "42.65, -73.75", ("--lat", 42.65, "--lon", -73.75)


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def estimate(connection, arguments):
    return one(connection, f"select design_estimate({HERE}, {arguments})")


def test_the_worked_example_of_arr(plain):
    """SSP2-4.5 in 2050 is 1.7 K, rounded, for which the Data Hub prints 1.26 at an hour and 1.14 at a day."""
    assert [round(one(plain, "select climate_factor(?, 1.7)", hours), 2) for hours in (1, 24)] == [1.27, 1.14]


def test_every_factor_of_the_data_hubs_block_within_its_rounding(plain, real_data):
    text = (real_data / "storms" / "arr_data_hub.txt").read_text("utf-8")

    def block(name):
        return pd.read_csv(io.StringIO(text.split(f"[{name}]")[1].split("[END")[0]), index_col=0)

    hours, near = [1, 1.5, 2, 3, 4.5, 6, 9, 12, 18, 24], np.arange(-0.1, 0.1, 0.0005)
    rates = np.array([one(plain, "select climate_factor(?, 1)", own) for own in hours])
    misses = {}
    for scenario, warming in block("TEMPERATURE_CHANGES").items():
        for year, printed in block(scenario).iterrows():
            fits = np.abs(rates ** (warming[year] + near[:, None]) - printed.to_numpy()).max(axis=1) <= 0.005
            misses[scenario, year] = np.abs(near[fits]).min()  # One warming must give all ten factors as printed.
    assert len(misses) == 32
    # That row's factors are those of 4.02 K, though the Data Hub prints 4.1.
    assert [row for row, kelvin in misses.items() if kelvin > 0.05] == [("SSP5-8.5", 2090)]


@pytest.mark.parametrize(
    ("arguments", "factor"),
    [
        ("5 / 60, 2", 1.15**2),
        ("72, -1", 1 / 1.08),
        ("6, 0", 1),
        ("1, 3, 'clausius_clapeyron'", 1.07**3),
        ("1, 2, 10", 1.21),
        ("2, 1, '1h=20,4h=5'", (1.2 * 1.05) ** 0.5),
        ("48, 1, [[1, 20], [4, 5]]", 1.05),
        ("null, 1", None),
        ("1, null", None),
    ],
)
def test_the_factor_by_hand(plain, arguments, factor):
    assert one(plain, f"select climate_factor({arguments})") == (factor and pytest.approx(factor))


def test_our_few_figures_reproduce_the_published_series(real_data):
    observed = pd.read_csv(real_data / "climate" / "gmst_annual.csv", index_col="year").anomaly_k
    for first in range(1850, 1996, 5):
        years = np.arange(first, first + 30.0)
        assert OBSERVED.at(years).mean() == pytest.approx(observed[years].mean(), abs=0.02)
    for name, own in pd.read_csv(real_data / "climate" / "ar6_warming.csv").groupby("scenario"):
        np.testing.assert_allclose(SCENARIOS[name].at(own.year).T, own[["central_k", "p05_k", "p95_k"]], atol=0.02)


def test_the_warming_that_known_periods_hold():
    means = [OBSERVED.at(np.arange(first, last + 1.0)).mean() for first, last in ((1961, 1990), (1951, 2020))]
    assert means == pytest.approx([0.36, 0.57], abs=0.01)


@pytest.mark.parametrize("hours", [1, 3, 5, 24])
def test_an_answer_shows_the_unadjusted_depth_the_factor_its_range_and_its_source(analyst, hours):
    before, after = estimate(analyst, f"{hours}, 100"), estimate(analyst, f"{hours}, 100, warming_k := 2")
    factor = one(analyst, "select climate_factor(?, 2)", hours)
    assert (after["unadjusted_mm"], after["growth_factor"]) == (before["depth_mm"], before["growth_factor"])
    assert [after["climate_factor"], after["depth_mm"] / before["depth_mm"]] == pytest.approx([factor, factor])
    assert after["depth_mm"] == one(analyst, f"select design_depth({HERE}, {hours}, 100, warming_k := 2)")
    if ends := {1: [1.07**2, 1.28**2], 24: [1.02**2, 1.15**2]}.get(hours):
        assert [after["climate_factor_lower"], after["climate_factor_upper"]] == pytest.approx(ends)
    assert after["climate_source"] == "a rise of 2 K, with the rates of ARR 4.2"
    assert (before["unadjusted_mm"], before["climate_factor"], before["climate_source"]) == (None, None, None)


def test_each_row_of_a_query_may_have_its_own_allowance(analyst):
    asked = [(1.0, None, None, None), (None, None, None, None), (3.0, None, None, None), (None, "ssp585", 2090, None)]
    asked += [(None, "ssp585", 2030, None), (None, None, None, "40")]
    call = f"design_depth({HERE}, 6, 50, warming_k := {{}}, scenario := {{}}, year := {{}}, allowance_percent := {{}})"
    together = analyst.execute(
        f"select {call.format(*'abcd')} from (select unnest(?) a, unnest(?) b, unnest(?) c, unnest(?) d)",
        list(map(list, zip(*asked, strict=True))),
    )
    found = [depth for (depth,) in together.fetchall()]
    assert found == pytest.approx([one(analyst, f"select {call.format(*'????')}", *row) for row in asked])
    assert (len(set(found)), found[-1]) == (6, pytest.approx(1.4 * found[1]))


def test_warming_counts_from_the_years_of_the_gauges_behind_each_place_and_duration(simulated):
    rarerain.init(settings={"year": {"start_month": 1}})
    maxima, gauges = simulated.annual_maxima.to_pandas(), simulated.gauges.to_pandas()
    full = maxima.groupby(["gauge_id", "duration_hours"]).depth_mm.transform("size") >= 62
    recent = maxima[full & (maxima.water_year > 1980)]
    early = recent.assign(gauge_id="E" + recent.gauge_id)
    early.loc[early.duration_hours == 24, "water_year"] -= 40
    rarerain.load(gauges, gauges.assign(gauge_id="E" + gauges.gauge_id, latitude=gauges.latitude - 10), recent, early)
    asked = "select design_estimate(?, -73.75, ?, 10, scenario := 'SSP2-4.5', year := 2080)"
    for latitude, hours, first in ((42.65, 24, 1981), (32.65, 24, 1941), (32.65, 1, 1981)):
        found = one(rarerain.connect(), asked, latitude, hours)
        assert found["record_year"] == pytest.approx(first + 19.5, abs=1)
        assert found["warming_k"] == pytest.approx(2.51 - OBSERVED.at(np.arange(first, first + 40.0)).mean(), abs=0.03)


@pytest.mark.parametrize(
    "allowance",
    [
        "warming_k := 10",
        "allowance_percent := '1h=200,2h=0'",
        "allowance_percent := '90min=-40,3h=150'",
        "warming_k := -2",
    ],
)
@pytest.mark.parametrize("method", ["forgex", "smooth"])
def test_a_table_stays_consistent_whatever_the_factor(analyst, allowance, method):
    asked = f"{HERE}, '{method}', durations_hours := {np.geomspace(1, 24, 40).tolist()}, resamples := 19, {allowance}"
    table = analyst.sql(f"from ddf_table({asked})").df().set_index(["duration_hours", "return_period"])
    for name in ("depth_mm", "lower_mm", "upper_mm"):
        assert (np.diff(table[name].unstack(), axis=0) >= -1e-9).all()
    depths = table.depth_mm.unstack()
    assert (np.diff(depths, axis=1) > 0).all()
    assert (np.diff(depths.div(depths.index, axis=0), axis=0) <= 1e-9).all()
    assert ((table.lower_mm < table.depth_mm) & (table.depth_mm < table.upper_mm)).all()
    np.testing.assert_allclose(table.depth_mm, table.unadjusted_mm * table.climate_factor)


def test_a_warmed_storm_holds_the_warmed_depths(analyst, simulated_store):
    made = rarerain.hyetograph(42.65, -73.75, scenario="SSP3-7.0", year=2090, store=simulated_store)
    windows = [made.storms[0].depths_mm[11 - (count - 1) // 2 : 12 + count // 2].sum() for count in range(1, 25)]
    asked = f"select design_depth({HERE}, ?, 100, scenario := 'ssp370', year := 2090)"
    assert windows == pytest.approx([one(analyst, asked, hours) for hours in range(1, 25)])
    assert made.rows[0]["unadjusted_mm"] == pytest.approx(one(analyst, f"select design_depth({HERE}, 24, 100)"))
    assert "SSP3-7.0 in 2090" in made.notes[0]


@pytest.mark.slow
def test_catchment_and_frequent_depths_take_the_factor(example_store):
    asked = "select list(depth_mm) from catchment_rainfall('basin', null, [24], ['2EY', '100']{})"
    before, after = (one(rarerain.connect(example_store), asked.format(more)) for more in ("", ", warming_k := 2"))
    assert after == pytest.approx(1.08**2 * np.array(before))


def test_anchored_depths_take_the_factor(simulated_store, command):
    write("official.csv", "duration_hours,return_period,depth_mm\n24,2,70\n24,100,150\n")
    asked = (
        "estimate",
        *PLACE,
        "--anchor",
        "official.csv",
        "--no-limits",
        "--format",
        "json",
        "--store",
        simulated_store,
    )
    before, after = (
        pd.DataFrame(json.loads(command(*asked, *more).stdout)) for more in ((), ("--allowance-percent", 25))
    )
    np.testing.assert_allclose([after.depth_mm, after.unadjusted_mm], [1.25 * before.depth_mm, before.depth_mm])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("scenario := 'RCP8.5', year := 2080", "scenario must be one of SSP1-1.9.*not 'RCP8.5'"),
        ("scenario := 'SSP2-4.5', year := 2150", "runs from 2015 to 2100, so it has no year 2150"),
        ("scenario := 'SSP2-4.5', year := 1990", "no year 1990"),
        ("scenario := 'SSP2-4.5', year := 2050.5", "year must be a year"),
        ("scenario := 'SSP2-4.5'", "A scenario needs a year"),
        ("year := 2050", "a year needs a scenario"),
        ("warming_k := 40", "warming_k must be from -2 to 10"),
        ("warming_k := 'nan'::double", "warming_k must be"),
        ("warming_k := 2, allowance_percent := 20", "only one of"),
        ("rates := 'local'", "rates needs warming_k"),
        ("warming_k := 2, rates := 40", "allowance_percent"),
        ("warming_k := 2, rates := 'ipcc'", "rates must be arr, clausius_clapeyron, local"),
        ("warming_k := 2, rates := [15, 8]", "one for each duration"),
        ("allowance_percent := '1h=10,60min=20'", "each duration once"),
    ],
)
@pytest.mark.parametrize("call", ["select design_depth({}, 24, 100, {})", "from ddf_table({}, limits := false, {})"])
def test_a_wrong_allowance_is_named_even_where_there_is_no_depth(analyst, call, arguments, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        analyst.execute(call.format("0, 0", arguments)).fetchall()


@pytest.fixture
def store(simulated_store):
    return shutil.copytree(simulated_store, "rarerain-store")


def test_a_loaded_scenario_and_observed_series_are_used_until_withdrawn(store):
    asked = "24, 100, scenario := 'Our Coast', year := 2125"
    rarerain.load(
        write("own.csv", "Scenario;Year;central_k\nour coast;2020;1,2\nour coast;2100;3,0\nour coast;2150;4,0\n")
    )
    published = estimate(rarerain.connect(), asked)
    held = 3.5 - published["warming_k"]
    assert (0.4 < held < 0.7, published["climate_source"][:27]) == (True, "our coast in 2125 (own.csv)")
    years = np.arange(1900, 2025)
    [load] = rarerain.load(pd.DataFrame({"year": years, "anomaly_k": OBSERVED.at(years) + 0.1}))
    assert estimate(rarerain.connect(), asked)["warming_k"] == pytest.approx(published["warming_k"] - 0.1)
    rarerain.withdraw(load.load_id)
    assert estimate(rarerain.connect(), asked) == published


def test_a_scenario_from_another_baseline_is_refused(store):
    rarerain.load(write("own.csv", "scenario,year,warming_k\nsince 1975,2030,1.15\nsince 1975,2090,2.3\n"))
    with pytest.raises(duckdb.InvalidInputException, match="different baselines"):
        estimate(rarerain.connect(), "24, 100, scenario := 'since 1975', year := 2050")
    risks = f"select status from design_life_risk({HERE}, 24, 2040, 2060, 100) where climate = 'since 1975'"
    assert query(risks) == [("scenario on another baseline",)]
    rarerain.load(write("late.csv", "scenario,year,warming_k\nlate,2050,1.7\nlate,2090,2.4\n"))
    late = estimate(rarerain.connect(), "24, 100, scenario := 'late', year := 2050")
    assert "taken to count from 1850-1900" in late["climate_source"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,warming_k\n2030,1\n2040,2\n", "needs a column named scenario"),
        ("year,anomaly_k\n1990,0.5\n1990,0.6\n", "line 3: observed has 1990 twice"),
        ("year,anomaly_k\n1990,287.5\n1991,287.6\n", "line 2: the warming must be from -5 to 20"),
        ("year,anomaly_k\n1990.04,0.5\n1990.13,0.6\n", "line 2: this has no year"),
        ("scenario,year,central_k,lower_k,upper_k\na,2030,1,2,3\na,2040,2,1,3\n", "line 2: the range"),
        ("scenario,year,central_k\nHigh,2030,1\nHigh,2040,2\nhigh,2030,1\nhigh,2040,1\n", "line 4: high and High"),
        ("scenario,year,central_k\na,2030,1\n", "two years or more"),
    ],
)
def test_a_wrong_series_is_refused(text, message):
    with pytest.raises(rarerain.InputError, match=message):
        rarerain.load(write("own.csv", text))


@pytest.mark.slow
def test_stored_results_and_feeds_follow_the_setting_and_the_series(store):
    rarerain.add_catchment("basin", circle=(42.65, -73.75, 10))
    rarerain.refit()
    before = query("select depth_mm from design_rainfall order by site_id, duration_hours, return_period")
    configure(refit={"warming": "SSP2-4.5 2080", "rates": "clausius_clapeyron"})
    assert rarerain.refit().estimates_changed == len(before)
    assert query("select unadjusted_mm from design_rainfall order by site_id, duration_hours, return_period") == alike(
        before
    )
    live = "design_depth(latitude, longitude, duration_hours, return_period, "
    live += "scenario := 'ssp245', year := 2080, rates := 'cc')"
    assert query(f"select max(abs(depth_mm / {live} - 1)) < 1e-9 from design_rainfall") == [(True,)]
    for name in ("design_rainfall", "catchment_design_rainfall"):
        feed = pd.read_csv(f"{store}/feeds/{name}.csv")
        np.testing.assert_allclose(feed.depth_mm, feed.unadjusted_mm * 1.07**feed.warming_k, rtol=1e-3)
        assert feed.climate_source.str.startswith("SSP2-4.5 in 2080").all()
    assert estimate(rarerain.connect(), "24, 100")["climate_factor"] is None
    assert rarerain.refit().curves_fitted == 0
    rarerain.load(write("own.csv", "scenario,year,central_k\nSSP2-4.5,2020,1.2\nSSP2-4.5,2080,3\n"))
    assert rarerain.refit().estimates_changed == len(before)
    with pytest.raises(rarerain.ArgumentError, match=r"refit\.warming"):
        configure(refit={"warming": "hot"})


def test_estimate_prints_both_tables_and_the_factor(simulated_store, command, analyst):
    asked = "--duration", 24, "--return-period", 100, "--scenario", "ssp245", "--year", 2080, "--no-limits"
    printed = command("estimate", *PLACE, *asked, "--store", simulated_store).stdout
    row = estimate(analyst, "24, 100, scenario := 'ssp245', year := 2080")
    shown = (
        f"{row['depth_mm']:.1f}",
        "without warming",
        f"{row['unadjusted_mm']:.1f}",
        f"{row['climate_factor']:.3f}",
        "IPCC AR6",
    )
    assert re.search(".*".join(shown), printed, re.DOTALL)


@pytest.mark.slow
def test_a_warmed_report_shows_its_working_and_reproduces_itself(simulated_store, command, analyst):
    asked = "--warming-k", 2.5, "--rates", "1h=12,24h=6", "--life", 2030, 2129
    assert command("report", *PLACE, *asked, "-o", "first.html", "--store", simulated_store).exit_code == 0
    page, depth_mm = Path("first.html").read_text("utf-8"), estimate(analyst, "24, 100")["depth_mm"]
    shown = f"{depth_mm * 1.06**2.5:.1f} mm</strong>", f"{depth_mm:.1f} mm without warming", f"{1 - 0.99**100:.1%}"
    assert all(words in page for words in (*shown, "against the year", "for each kelvin of warming"))
    again = shlex.split(unescape(re.search("<pre>rarerain (.*)</pre>", page)[1]))
    command(*again, "-o", "second.html", "--store", simulated_store)
    assert Path("second.html").read_text("utf-8") == page
