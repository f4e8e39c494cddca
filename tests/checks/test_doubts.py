"""What is wrong with a stretch, and what it costs. The truth is the simulated record without the planted fault."""

import json

import numpy as np
import pandas as pd
import pytest

import rarerain
from tests import dirty
from tests.dirty import DAYS, PLACE, YEARS, clean_days, doubted, estimate, load, long, yearly
from tests.support import alike, published, query

AT_PLACE = "--lat", PLACE[0], "--lon", PLACE[1]


def of_a(*years):
    return {("A", year) for year in years}


def booked(rain, weekday, unread):
    """The rain of the days before a weekday is read on it."""
    to_go = (weekday - DAYS.day_of_week) % 7
    read_on = DAYS + pd.to_timedelta(np.where(to_go <= unread, to_go, 0), "D")
    return rain.groupby(read_on).sum().round(1).reindex(DAYS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weekday", "unread", "named"),
    [(0, 2, "Saturdays and Sundays"), (5, 1, "Fridays"), (2, 6, "Thursdays to Tuesdays")],
)
def test_unmarked_totals_are_found_on_any_weekday_and_only_in_their_years(weekday, unread, named):
    table = clean_days()
    assert named in load(table.assign(A=table.A.mask(YEARS > 2010, booked(table.A, weekday, unread).fillna(0))))
    assert doubted("weekend totals") == of_a(*range(2011, 2021))


def test_days_with_no_rows_are_totals_only_if_the_next_day_has_their_rain():
    table = clean_days()
    table["A"], table["B"] = booked(table.A, 0, 2), table.B.mask(DAYS.day_of_week >= 5)
    load(long(table).dropna())
    assert query("select distinct gauge_id from doubted_readings") == [("A",)]


@pytest.mark.slow
@pytest.mark.parametrize(("depth_mm", "days"), [(31.4, 4), (4.2, 12), (0.8, 60)])
def test_a_stuck_value_is_found_with_its_days(depth_mm, days):
    table = clean_days()
    table.iloc[5000 : 5000 + days, 0] = depth_mm
    load(table)
    assert query("select flag, first_day, last_day from doubted_readings") == [
        ("stuck value", DAYS[5000].date(), DAYS[4999 + days].date())
    ]


@pytest.mark.slow
@pytest.mark.parametrize("layout", [long, yearly])
@pytest.mark.parametrize(
    ("factor", "unit"), [(10, "tenths of a"), (1 / 25.4, "inches"), (100 / 25.4, "hundredths of an")]
)
def test_a_gauge_in_another_unit_is_named_and_its_cost_is_given(layout, factor, unit):
    table = clean_days()
    assert f"as if the unit were {unit}" in load(layout(table.assign(A=(table.A * factor).round(2))))
    load(layout(table.drop(columns="A")), "clean")
    assert (estimate()["status"], ("A", None) in doubted("unit slip")) == ("leans on doubted values", True)
    # The gauge still lends its mean annual rainfall to the place.
    assert estimate()["without_doubted_mm"] == pytest.approx(estimate("clean")["depth_mm"], rel=0.003)


@pytest.mark.parametrize("factor", [10, 1 / 25.4])
def test_a_lone_gauge_in_another_unit_is_doubted(factor):
    load((clean_days()[["A"]] * factor).round(2))
    assert doubted("unit slip") == of_a(None)


@pytest.mark.slow
@pytest.mark.parametrize("layout", [long, yearly])
@pytest.mark.parametrize("factor", [10, 1 / 25.4])
def test_a_year_of_all_gauges_in_another_unit_is_found_and_its_load_is_blamed(layout, factor, command):
    rows = layout(clean_days())
    is_last = rows.water_year == 2020 if layout is yearly else rows.date >= "2019-10-01"
    load(rows[~is_last])
    clean = estimate()
    assert "Doubted, but used (unit slip)" in load(rows[is_last].assign(depth_mm=(rows.depth_mm * factor).round(2)))
    assert doubted("unit slip") == {(gauge_id, 2020) for gauge_id in "ABCDE"}
    # The year still counts in the mean annual rainfall that readings give, which guides the index a little.
    assert estimate()["without_doubted_mm"] == pytest.approx(clean["depth_mm"], rel=0.005)
    [(settling,)] = query("select distinct command from check_records()")
    assert command(*dirty.words_of(settling)).exit_code == 0
    assert estimate() == pytest.approx(clean)


def test_a_year_of_running_totals_in_a_plain_record_is_doubted():
    table = clean_days()
    load(table.assign(A=table.A.mask(YEARS == 2004, table.A.groupby(DAYS.to_period("M")).cumsum().round(1))))
    assert doubted("running totals") == of_a(2004)


def test_a_large_day_is_doubted_only_if_the_neighbours_do_not_bear_it_out():
    table = clean_days()
    table.loc["2000-03-01":"2000-03-03"] = table.loc["2010-03-01":"2010-03-03"] = 0.0
    table.loc[["2000-03-02", "2010-03-02"], "A"], table.loc["2010-03-03", "C"] = [160, 165], 70
    load(table)
    assert doubted("above neighbours") == of_a(2000)


def test_one_storm_in_two_years_of_loaded_maxima_is_doubted_in_the_lesser():
    table = yearly(clean_days()).assign(date=lambda table: table.water_year.astype(str) + "-05-05")
    table.loc[[9, 10], ["date", "depth_mm"]] = [["2000-09-30", 70], ["2000-10-01", 80]]
    load(table)
    assert doubted("storm of two years") == of_a(2000)


@pytest.mark.slow
def test_a_move_is_reported_and_doubted_until_it_is_accepted_or_undone():
    load(yearly(clean_days()))

    def move(degrees):
        return " ".join(rarerain.load(dirty.GAUGES[:1].assign(latitude=PLACE[0] + degrees), again=True)[0].notes)

    assert ("moves gauge A by 1.1 km" in move(0.01), doubted("gauge moved")) == (True, set())
    assert ("50 km from 47.0000, 8.0000" in move(0.45), doubted("gauge moved")) == (True, of_a(None))
    rarerain.accept("A", flag="gauge moved")
    assert doubted("gauge moved") == set()
    move(0.9)
    assert doubted("gauge moved") == of_a(None)
    move(0)
    assert doubted("gauge moved") == set()


@pytest.fixture
def slipped():
    """A decimal point has slipped at A in 2001. Gives the estimate without that year."""
    table = yearly(clean_days())
    slip = (table.gauge_id == "A") & (table.water_year == 2001)
    load(table[~slip], "clean")
    load(table.assign(depth_mm=table.depth_mm.mask(slip, 10 * table.depth_mm)))
    return estimate("clean")


@pytest.mark.slow
def test_an_estimate_says_what_a_doubt_costs_wherever_it_is_given(slipped, command):
    found, without_mm = estimate(), pytest.approx(slipped["depth_mm"])
    assert (found["status"], found["without_doubted_mm"], slipped["without_doubted_mm"]) == (
        "leans on doubted values",
        without_mm,
        None,
    )
    assert query("select design_depth(?, ?, 24, 100)", *PLACE) == [(found["depth_mm"],)]
    assert estimate(years=2)["status"] == "ok"
    rarerain.add_catchment("basin", circle=(*PLACE, 2))
    rarerain.refit()
    assert query("select without_doubted_mm from design_rainfall where site_id = 'A' and return_period = 100") == [
        (without_mm,)
    ]
    assert query(
        "select status, without_doubted_mm / reduction_factor from catchment_design_rainfall where return_period = 100"
    ) == [("leans on doubted values", pytest.approx(slipped["depth_mm"], rel=0.03))]
    said = f"the 100-year depth for 24 h is {slipped['depth_mm']:.1f} mm, not {found['depth_mm']:.1f}"
    assert said in command("estimate", *AT_PLACE, "--return-period", 100, "--no-limits").stderr
    assert f"{slipped['depth_mm']:.1f} mm without doubted values" in rarerain.report(*PLACE).read_text("utf-8")


def test_a_doubt_out_of_reach_costs_nothing(slipped):
    rarerain.load(
        dirty.GAUGES.assign(gauge_id=list("VWXYZ"), latitude=dirty.GAUGES.latitude + 9),
        yearly(clean_days(1).set_axis(list("VWXYZ"), axis=1)),
    )
    [(far,)] = query("select design_estimate(56, 8, 24, 100)")
    assert (far["depth_mm"] > 0, far["without_doubted_mm"]) == (True, None)


@pytest.mark.slow
@pytest.mark.parametrize("settling", ["command", "accept_command"])
def test_each_command_of_check_settles_its_row_and_a_refit_follows(slipped, command, settling):
    rarerain.refit()
    before = estimate()["depth_mm"]
    [first, *_] = json.loads(command("check", "--format", "json").stdout)
    assert first["effect_percent"] == pytest.approx(100 * (slipped["depth_mm"] / before - 1))
    assert first[settling] in command("check").stdout
    while rows := query(f"select {settling} from check_records()"):
        assert command(*dirty.words_of(rows[0][0])).exit_code == 0
    assert estimate()["depth_mm"] == pytest.approx(slipped["depth_mm"] if settling == "command" else before)
    assert (estimate()["without_doubted_mm"], command("check").stdout) == (None, "Nothing is set aside or doubted.\n")
    rarerain.refit()
    incremental = published()
    rarerain.refit(full=True)
    assert published() == alike(incremental)


@pytest.mark.slow
def test_check_ranks_by_effect_and_keeps_an_awkward_id_as_text(command):
    table, awkward = clean_days(), "-it's $(x)"
    table.loc["2001-06-01", "B"], table["C"] = 700, booked(table.C, 0, 2).fillna(0)
    table.iloc[[50, 500, 5000], 3] = 999
    rarerain.load(dirty.GAUGES.replace("B", awkward), long(table.rename(columns={"B": awkward})))
    found = query("select distinct on (gauge_id) gauge_id, command from check_records()")
    assert query("select gauge_id from check_records()")[0] == (awkward,)
    assert {gauge_id for gauge_id, _ in found} == {awkward, "C", "D"}
    assert command(*dirty.words_of(dict(found)[awkward])).exit_code == 0
    assert query("select distinct gauge_id, water_year from exclusions") == [(awkward, 2001)]


@pytest.mark.slow
def test_one_storm_or_one_gauge_that_carries_the_tail_is_named(command):
    table = clean_days()
    load(table, "clean")
    assert (
        "carries the tail"
        not in command("estimate", *AT_PLACE, "--no-limits", "--duration", 24, "--store", "clean").stderr
    )
    table.loc["2013-09-12"] = [230, 170, 150, 120, 110]
    load(table)
    assert "Without the storm of 2013-09-12" in command("estimate", *AT_PLACE, "--no-limits").stderr
    sql = "select without_top_storm_mm from ddf_table(?, ?, 'forgex', null, [24], [100], false, influence := true)"
    assert query(sql, *PLACE) == [(pytest.approx(estimate("clean")["depth_mm"], rel=0.03),)]

    table = yearly(clean_days())
    table.loc[[3, 11, 17, 25], "depth_mm"] = [150, 155, 160, 165]
    load(table, "gauge")
    assert "largest storms of gauge A" in command("estimate", *AT_PLACE, "--no-limits", "--store", "gauge").stderr


@pytest.mark.slow
def test_a_fit_to_a_short_record_with_one_huge_value_is_not_ok():
    sample = [41, 55, 38, 62, 47, 51, 44, 70, 58, 49]
    sql = (
        "select gev_fit(x).status, distribution_fit(x, 'glo').status, gev_fit(x).scale > 0 from unnest(?) as sample(x)"
    )
    rarerain.init()
    assert query(sql, sample) == [("ok", "ok", True)]
    assert query(sql, [*sample, 400]) == [("tail too heavy to trust", "tail too heavy to trust", True)]


def test_the_record_plot_marks_each_doubt(command):
    table = clean_days()
    table.loc["2001-06-01", "A"], table.loc["2004-01-01":"2004-12-31", "A"] = 300, 0.0
    table.iloc[[50, 500, 8000], 0] = 999
    load(table)
    figure = rarerain.plot("record", gauge_id="A")
    marks = {line.get_label(): list(line.get_xdata()) for line in figure.axes[0].lines}
    assert (marks["Doubted: above neighbours"], marks["Set aside: missing code"]) == ([2001], [1991, 1992, 2012])
    assert "False zeros, set aside" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert "no record" in command("plot", "record", "--gauge", "Z").stderr
