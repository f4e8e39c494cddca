"""Inches, intensities and rarities. Expected values are unit conversions and Langbein's relation."""

import io
import json
import math
import re
import shlex
from html import unescape
from pathlib import Path

import pandas as pd
import pytest

import rarerain
from rarerain._terms import Terms, per_year
from rarerain._terms.typed import typed_hours, typed_rarity
from tests.support import one

PLACE = "--lat", 42.65, "--lon", -73.75


def test_langbeins_relation():
    assert [1 / per_year(years) for years in (2, 5, 10)] == pytest.approx([1.443, 4.481, 9.491], abs=5e-4)
    assert 100 / typed_rarity("1EY").return_period == pytest.approx(63.2, abs=0.05)


@pytest.mark.parametrize(
    ("text", "hours"),
    [("15min", 0.25), ("15m", 0.25), ("6h", 6), ("3d", 72), ("1.5 Hours", 1.5), ("5/60", 5 / 60), (24, 24)],
)
def test_durations_are_typed_with_their_units(text, hours):
    assert typed_hours(text) == hours


@pytest.mark.parametrize(
    ("text", "years", "is_frequent"),
    [
        ("100", 100, False),
        ("1%", 100, False),
        ("1 in 200", 200, False),
        ("1/50", 50, False),
        ("1.2", 1.2, False),
        ("0.5EY", 2.5415, False),
        ("2 ey", 1.1565, True),
        ("63.2%", 1.5823, True),
    ],
)
def test_rarities_are_typed_on_any_scale(text, years, is_frequent):
    assert typed_rarity(text) == (pytest.approx(years, abs=1e-4), is_frequent)


def test_rarities_are_written_on_the_scale_chosen():
    periods = [typed_rarity("12EY").return_period, 2, 100, 1e6]
    assert {
        scale: [Terms(rarity=scale).rarity_text(years) for years in periods] for scale in ("years", "aep", "ey")
    } == {
        "years": ["12 EY", "2 years", "100 years", "1,000,000 years"],
        "aep": ["12 EY", "50% AEP", "1% AEP", "0.0001% AEP"],
        "ey": ["12 EY", "0.693 EY", "0.0101 EY", "0.000001 EY"],
    }


@pytest.mark.slow
def test_estimate_adds_columns_in_other_terms_and_keeps_the_units_of_its_own(simulated_store, command, analyst):
    asked = (
        "estimate",
        *PLACE,
        "--duration",
        "90min",
        "--aep",
        2,
        "--units",
        "in",
        "--intensity",
        "--store",
        simulated_store,
    )
    [row] = json.loads(command(*asked, "--format", "json").stdout)
    assert row["depth_mm"] == pytest.approx(one(analyst, "select design_depth(42.65, -73.75, 1.5, 50)"))
    assert [row["intensity_in_h"], row["upper_in_h"]] == pytest.approx(
        [row[name] / 38.1 for name in ("depth_mm", "upper_mm")]
    )
    assert (row["aep_percent"], row["return_period"]) == (2, 50)
    printed = command(*asked).stdout
    assert "in inches an hour" in printed
    assert re.search(rf"2% AEP +{row['intensity_in_h']:.2f}", printed)


def test_without_readings_frequent_depths_are_converted_and_marked(simulated_store, command, analyst):
    result = command(
        "estimate", *PLACE, "--duration", "1d", "--frequent", "--format", "csv", "--store", simulated_store
    )
    table = pd.read_csv(io.StringIO(result.stdout)).set_index("exceedances_per_year")
    assert (list(table.index), table.from_peaks.any()) == ([12, 6, 4, 3, 2, 1], False)
    for rate in (1, 3):
        converted = one(analyst, "select design_depth(42.65, -73.75, 24, ?)", 1 / (1 - math.exp(-rate)))
        assert table.depth_mm[rate] == pytest.approx(converted)
    assert list(table.status[[3, 1]]) == ["extrapolated", "ok"]


@pytest.mark.slow
def test_a_plain_return_period_stays_on_the_curve_of_annual_maxima(example_store):
    connection = rarerain.connect(example_store)
    asked = (
        "select (depth_mm, from_peaks) from ddf_table(42.65, -73.75, durations_hours := [24], return_periods := [{}])"
    )
    curve_mm = one(connection, "select design_depth(42.65, -73.75, 24, 1.2)")
    assert one(connection, asked.format(1.2)) == (pytest.approx(curve_mm), None)
    assert connection.sql(asked.format("'1.2', '1EY'")).fetchall()[0][0] == (pytest.approx(curve_mm), None)
    assert one(connection, asked.format("'2EY'"))[1] is True


def test_the_idf_plot_draws_intensities_on_logarithmic_axes(simulated_store, analyst):
    [axes] = rarerain.plot("idf", 42.65, -73.75, units="in", return_period=["1%"], store=simulated_store).axes
    [line] = axes.lines
    expected = [
        one(analyst, "select design_depth(42.65, -73.75, ?, 100)", hours) / hours / 25.4 for hours in (1, 6, 24)
    ]
    assert list(line.get_ydata()) == pytest.approx(expected)
    assert (axes.get_xscale(), axes.get_yscale(), axes.get_ylabel(), line.get_label()) == (
        "log",
        "log",
        "Intensity (in/h)",
        "1% AEP",
    )


def test_the_storm_plot_draws_the_steps(simulated_store):
    asked = {"duration_hours": "6h", "return_period": 10, "pattern": "huff_1", "store": simulated_store}
    bars, _ = rarerain.plot("storm", 42.65, -73.75, **asked).axes
    assert bars.patches[0].get_data().values == pytest.approx(
        rarerain.hyetograph(42.65, -73.75, **asked).storms[0].depths_mm
    )


@pytest.mark.slow
def test_a_report_in_other_terms_has_both_plots_and_reproduces_itself(simulated_store, command, analyst):
    asked = "--duration", "6h", "--aep", 1, "--ey", 1, "--units", "in", "--pattern", "euler_ii"
    assert command("report", *PLACE, *asked, "-o", "first.html", "--store", simulated_store).exit_code == 0
    page = Path("first.html").read_text("utf-8")
    assert f"{one(analyst, 'select design_depth(42.65, -73.75, 6, 100)') / 25.4:.2f} in</strong>" in page
    assert all(words in page for words in ("1% AEP", "1 EY", "The same as intensities", "The design storm"))
    again = shlex.split(unescape(re.search("<pre>rarerain (.*)</pre>", page)[1]))
    assert command(*again, "-o", "second.html", "--store", simulated_store).exit_code == 0
    assert Path("second.html").read_text("utf-8") == page
