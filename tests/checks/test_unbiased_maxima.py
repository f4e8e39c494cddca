"""Incomplete years, storms at the turn of the year, changes of step, and years with no rain."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._registry import METHODS
from rarerain._statistics.gumbel import gringorten_variates
from rarerain._statistics.incomplete import plotting_variates, record_moments
from rarerain._statistics.moments.sample import row_moments
from rarerain._statistics.records import Records
from tests.dirty import DAYS, PLACE, YEARS, clean_days, clean_hours, estimate, load, long, maxima, maxima_of
from tests.support import configure, query

AT_PLACE = "--lat", PLACE[0], "--lon", PLACE[1]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["forgex", "lh_moments"])
def test_storms_of_incomplete_years_raise_the_tail_and_leave_the_index(method):
    table = clean_days()
    table.loc[["2012-05-02", "2015-05-05", "2017-05-03"]] = np.outer([130, 150, 170], [1, 0.9, 0.8, 0.9, 0.7])
    gappy = long(table.mask(np.outer((DAYS.day_of_week == 6) & (YEARS > 2010), [True] * 5))).dropna()
    settings = {"lh_moments": {"min_years": 10, "station_years": 60}}
    rarerain.init("with", settings)
    rarerain.init("without", settings | {"series": {"keep_large_storms": False}})
    for store in ("with", "without"):
        load(gappy, store)
    assert query("select count(*) from annual_maxima where tail_only and duration_hours = 24", store="with")[0][0] >= 15
    indices = "select observed_mm from index_errors(24, ?) order by gauge_id"
    assert query(indices, method, store="with") == query(indices, method, store="without")
    assert estimate("with", 100, method)["growth_factor"] > 1.2 * estimate("without", 100, method)["growth_factor"]


@pytest.mark.slow
def test_a_gauge_that_is_never_read_on_sundays_is_named_with_the_cause(command):
    table = clean_days()
    assert "Sundays are missing" in load(
        long(table.assign(A=table.A.mask((DAYS.day_of_week == 6) & (YEARS > 1996)))).dropna()
    )
    assert "gauge A, 0 km away, counts for little" in command("estimate", *AT_PLACE, "--no-limits").stderr
    load(table.drop(columns="A"), "clean")
    # The gauge still lends its mean annual rainfall to the place.
    assert estimate()["index_mm"] == pytest.approx(estimate("clean")["index_mm"], rel=0.003)


def test_ranking_among_the_years_watched_recovers_a_simulated_gumbel():
    """Of 60 years, 40 are kept only if they pass the 0.9 quantile of the other 20."""
    depths = np.random.default_rng(0).gumbel(50, 10, (4000, 60))
    kept = depths[:, 20:] >= np.quantile(depths[:, :20], 0.9, axis=1, keepdims=True)
    stands_for = np.where(kept, 40 / np.maximum(kept.sum(axis=1, keepdims=True), 1), np.nan)
    depths[:, 20:][~kept] = np.nan
    plain = Records(24, np.arange(4000), np.zeros(4000), np.zeros(4000), np.arange(60), depths)
    records = replace(plain, stands_for_years=np.column_stack([np.full((4000, 20), np.nan), stands_for]))
    l1, l2 = 50 + 10 * np.euler_gamma, 10 * np.log(2)
    assert row_moments(plain.ranked_mm, plain.lengths, 0)[:, 1].mean() > 1.15 * l2
    assert record_moments(records, 0)[:, :2].mean(axis=0) == pytest.approx([l1, l2], rel=0.03)
    errors = [records.ranked_mm[gauge, : len(y)][-5:] - (50 + 10 * y[-5:]) for gauge, y in plotting_variates(records)]
    assert abs(np.mean(errors)) < 1


def test_a_storm_that_stands_for_its_own_year_alone_has_gringortens_position():
    depths, stands_for = np.arange(1.0, 13)[None], np.where(np.arange(12) == 9, 1.0, np.nan)[None]
    [(_, variates)] = plotting_variates(
        Records(24, np.arange(1), np.zeros(1), np.zeros(1), np.arange(12), depths, stands_for_years=stands_for)
    )
    assert variates == pytest.approx(gringorten_variates(12))


@pytest.mark.slow
@pytest.mark.parametrize("storm", [[110, 120, 60], [120, 110, 60], [120, 30, 40, 100]])
@pytest.mark.parametrize("first_day", ["2000-09-29", "2000-09-30"])
def test_a_storm_across_the_turn_of_the_year_gives_what_it_would_inside_its_own_year(storm, first_day):
    across = clean_days()[["A"]]
    across.loc["2000-08-20":"2000-11-10"] = 0.1
    across.loc["2000-09-10":"2000-10-20"] = 0.0
    within, days = across.copy(), pd.date_range(first_day, periods=len(storm))
    across.loc[days, "A"] = storm
    within.loc[days + pd.Timedelta(days=10 if days[np.argmax(storm)].month == 10 else -10), "A"] = storm
    load(across)
    found, truth = maxima(), maxima_of(within)
    assert [row for row in found if row[2] not in (2000, 2001)] == [row for row in truth if row[2] not in (2000, 2001)]
    for hours in (24, 48, 72, 96, 192):
        pair, true_pair = (
            sorted(row[3] for row in rows if row[1] == hours and row[2] in (2000, 2001)) for rows in (found, truth)
        )
        assert pair == true_pair
    assert query("from quality_flags where flag = 'below a shorter duration'") == []


def test_two_storms_with_a_dry_day_between_are_of_two_years():
    table = clean_days()[["A"]]
    table.loc["2000-09-29":"2000-10-01", "A"] = [140, 0, 150]
    load(table)
    assert query("select occurred_on from annual_maxima where duration_hours = 24 and depth_mm > 130 order by all") == [
        (date(2000, 9, 29),),
        (date(2000, 10, 1),),
    ]


def test_a_storm_is_not_lost_to_a_year_that_gives_no_maximum():
    table = clean_days()[["A"]]["2018-10-01":"2019-10-01"]
    table.loc["2019-09-30":, "A"] = [140, 150]
    load(table)
    assert query("select water_year, depth_mm from annual_maxima where duration_hours = 24") == [(2019, 140)]


@pytest.mark.slow
def test_loading_year_by_year_in_any_order_gives_the_same_maxima():
    table = clean_days()[["A"]][YEARS > 2013]
    for year in (2014, 2015, 2017):
        table.loc[f"{year}-09-29" : f"{year}-10-02", "A"] = np.roll([60, 95, 70, 20], year) + year % 10
    for year in (2016, 2020, 2014, 2018, 2015, 2019, 2017):
        load(table[YEARS[YEARS > 2013] == year])
    assert maxima() == maxima_of(table)


@pytest.mark.slow
@pytest.mark.parametrize("ends_at", [0, 9])
@pytest.mark.parametrize("first", ["daily", "hourly"])
def test_a_year_in_which_the_step_changes_gives_the_maxima_of_the_coarser(ends_at, first):
    hours = clean_hours()
    days = (
        hours.resample("24h", offset=f"{ends_at}h", closed="right", label="right")
        .sum()
        .round(1)[1:-1]
        .rename_axis("ends_at")
    )
    change = pd.Timestamp("2018-04-01") + pd.Timedelta(hours=ends_at)
    parts = (
        [days[:change], hours[hours.index > change]]
        if first == "daily"
        else [hours[:change], days[days.index > change]]
    )
    rarerain.load(*map(long, parts))
    of_2018 = [row for row in maxima() if row[2] == 2018 and row[1] >= 24]
    assert of_2018 == [row for row in maxima_of(days) if row[2] == 2018]
    assert len(of_2018) == 5


def test_steps_of_ten_and_fifteen_minutes_make_one_year_of_hours():
    fives = clean_hours(1, minutes=5)
    tens, quarters = (fives.resample(step, closed="right", label="right").sum().round(1) for step in ("10min", "15min"))
    rarerain.load(long(tens[:"2020-03-01 00:00"]), long(quarters["2020-03-01 00:15":]))
    halves = fives.A.resample("30min", closed="right", label="right").sum()
    assert query("select depth_mm, step_hours from annual_maxima where duration_hours = 1") == [
        (pytest.approx(halves.rolling(2).sum().max()), 0.5)
    ]


def arid(dry_share, gauges=40, years=60):
    """Simulated maxima with a known truth, of which each year is dry by chance."""
    network = rarerain.simulate_network(
        gauges=gauges,
        years=years,
        radius_km=60,
        durations_hours=[24],
        ragged=False,
        latitude=PLACE[0],
        longitude=PLACE[1],
    )
    table = network.annual_maxima.to_pandas()
    is_dry = np.random.default_rng(1).random(len(table)) < dry_share
    settings = {name: {"min_years": 10, "station_years": 300} for name in ("lh_moments", "lh_regression")}
    for store, rows in ((None, table.assign(depth_mm=table.depth_mm.mask(is_dry, 0))), ("wet", table[~is_dry])):
        rarerain.load(
            network.gauges, rows, sliding=True, store=rarerain.init(store, settings | {"limits": {"resamples": 39}})
        )
    return network


@pytest.mark.slow
@pytest.mark.parametrize("dry_share", [0.3, 0.65])
def test_dry_years_have_a_chance_of_their_own_by_every_method(dry_share):
    network = arid(dry_share)
    for method in METHODS:
        found = estimate(method=method)
        assert found["dry_year_chance"] == pytest.approx(dry_share, abs=0.05)
        among_wet = estimate("wet", 100 * (1 - found["dry_year_chance"]), method)
        assert found["depth_mm"] == pytest.approx(among_wet["depth_mm"])
    assert query("from quality_flags where flag = 'zero maximum'") == []
    truth = network.true_depth(*PLACE, 24, 100 * (1 - dry_share))
    [(lower, upper)] = query("select lower_mm, upper_mm from ddf_table(?, ?, return_periods := [100])", *PLACE)
    assert 0.7 * truth < lower < truth < upper < 1.4 * truth
    assert query("select storm_return_period(?, ?, 24, ?)", *PLACE, estimate()["depth_mm"]) == [(pytest.approx(100),)]


@pytest.mark.slow
def test_a_return_period_whose_year_is_dry_has_a_depth_of_zero_in_every_output(command):
    arid(0.65)
    found = estimate(years=2)
    assert (found["depth_mm"], found["growth_factor"], found["status"]) == (0, None, "dry at this return period")
    assert "of years have no rain here" in command("estimate", *AT_PLACE).stdout
    assert rarerain.report(*PLACE).read_text("utf-8").count("<figure>") == 5
    assert rarerain.refit().estimates_changed == 400


def test_too_few_wet_years_is_the_reason_given():
    arid(0.8, gauges=4, years=25)
    assert estimate()["status"] == "too few years with rain"


def test_a_desert_record_of_readings_is_not_taken_for_false_zeros():
    table = clean_days().mul(np.random.default_rng(0).random(len(DAYS)) < 0.02, axis=0)
    for shift, gauge_id in enumerate(table):
        table.loc[(YEARS + shift) % 5 < 2, gauge_id] = 0.0
    assert load(table) == ""
    assert estimate()["dry_year_chance"] == pytest.approx(0.42, abs=0.05)


def test_records_that_are_long_only_by_their_storms_give_the_true_reason():
    configure(rarerain.init(), series={"large_storm_quantile": 0.3})
    load(long(clean_days().mask(np.outer((DAYS.day_of_week == 6) & (YEARS > 1996), [True] * 5))).dropna())
    assert estimate()["status"] == "too few complete years"
