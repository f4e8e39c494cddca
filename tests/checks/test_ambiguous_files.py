"""Files that could mean two things. Each is written from a simulated record, which must come back."""

import numpy as np
import pandas as pd
import pytest

import rarerain
from tests import dirty
from tests.dirty import PLACE, clean_days, clean_hours, estimate, load, long, yearly
from tests.support import configure, query

AT_PLACE = "--lat", PLACE[0], "--lon", PLACE[1]


def readings():
    held = query("select ends_at, depth_mm from rainfall where gauge_id = 'A' order by all")
    return pd.Series(dict(held))


def assert_holds(truth, skip=0):
    held = readings()
    assert list(held.index) == list(truth.index[skip:])
    np.testing.assert_allclose(held, truth[skip:], atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("step", "reset"), [("D", "Y"), ("D", "M"), ("D", "W"), ("D", None), ("h", "D"), ("h", "M")])
def test_running_totals_are_refused_until_the_user_says_and_then_give_the_rain(step, reset):
    table = clean_days()[-3653:] if step == "D" else clean_hours(2)
    starts = table.index - pd.Timedelta(hours=int(step == "h"))
    running = table.assign(A=(table.A.groupby(starts.to_period(reset)) if reset else table.A).cumsum().round(1))
    with pytest.raises(rarerain.InputError, match=r"gauge A rise and hold.*--cumulative"):
        load(running)
    load(running, cumulative=True)
    held, truth = readings(), table.A.set_axis(table.index + pd.Timedelta(days=int(step == "D")))
    assert len(held) >= len(truth) - 1
    np.testing.assert_allclose(held, truth[held.index], atol=1e-6)
    if step == "D":
        assert query("select sum(depth_mm) from rainfall where gauge_id = 'B'") == [(pytest.approx(table.B.sum()),)]


def test_a_running_total_over_a_gap_is_a_total_and_a_small_fall_is_no_reset():
    days = pd.to_datetime([f"2001-01-{day:02}" for day in (1, 2, 3, 6, 7, 8)]).rename("date")
    load(pd.DataFrame({"A": [500, 504, 503.8, 533.8, 2, 7]}, days), cumulative=True)
    assert query("select day(reading_day), step_hours, depth_mm from rainfall order by all") == [
        (2, 24, 4),
        (3, 24, 0),
        (6, 72, 30),
        (7, 24, 2),
        (8, 24, 5),
    ]


def test_the_user_can_insist_that_they_are_not_running_totals(command):
    long(clean_days()[["A"]].groupby(dirty.DAYS.to_period("M")).cumsum().round(1)).to_csv("rain.csv", index=False)
    assert "--no-cumulative" in command("load", "rain.csv").stderr
    assert "Doubted, but used (running totals)" in command("load", "rain.csv", "--no-cumulative").stderr


def test_hours_that_were_split_evenly_into_minutes_are_no_running_totals():
    hours = clean_hours(1)
    quarters = (hours / 4).reindex(pd.date_range(hours.index[0], hours.index[-1], freq="15min", name="time")).bfill()
    assert "running" not in load(quarters)


@pytest.mark.slow
@pytest.mark.parametrize("order", ["as logged", "reversed", "sorted"])
@pytest.mark.parametrize("minutes", [60, 15])
def test_hour_24_written_as_midnight_of_the_same_date_is_mended(order, minutes):
    truth = clean_hours(2, minutes=minutes).A
    days = (truth.index - pd.Timedelta(minutes=1)).strftime("%Y-%m-%d")
    table = pd.DataFrame(
        {"gauge_id": "A", "date": days, "time": truth.index.strftime("%H:%M"), "depth_mm": truth.to_numpy()}
    )
    table = {"as logged": table, "reversed": table[::-1], "sorted": table.sort_values(["date", "time"])}[order]
    assert "read as 24:00" in load(table)
    assert_holds(truth)


@pytest.mark.slow
@pytest.mark.parametrize("direction", [1, -1])
def test_true_midnights_stay_where_they_are(direction):
    assert "24:00" not in load(long(clean_hours(2))[::direction])
    assert_holds(clean_hours(2).A)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("zone", "minutes", "direction"),
    [("Europe/London", 60, 1), ("Australia/Sydney", 15, 1), ("America/Denver", 60, -1)],
)
def test_an_hour_that_the_clocks_repeat_is_refused_until_the_zone_is_named(zone, minutes, direction):
    truth = clean_hours(1, minutes=minutes).A
    local = truth.index.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    truth[local.duplicated(keep=False)] = 5.0
    table = long(truth.to_frame().set_axis(local))[::direction]
    with pytest.raises(rarerain.InputError, match=r"clocks went back.*--timezone"):
        load(table)
    load(table, timezone=zone)
    assert_holds(truth)


def test_a_zone_that_does_not_fit_the_file_is_refused_or_not_applied():
    with pytest.raises(rarerain.InputError, match="clocks of Europe/London skipped 2020-03-29 01:00"):
        load(clean_hours(1), timezone="Europe/London")
    with pytest.raises(rarerain.ArgumentError, match="timezone must be a zone"):
        load(clean_hours(1), timezone="Mars/Olympus")
    assert "was not applied" in load(clean_hours(1).tz_localize("UTC"), timezone="Asia/Tokyo")
    assert_holds(clean_hours(1).A)


@pytest.mark.slow
@pytest.mark.parametrize(("declaration", "factor"), [(("--step-hours", 24), 1.16), (("--sliding",), 1)])
def test_maxima_without_a_step_are_warned_of_everywhere_until_it_is_declared(command, declaration, factor):
    """The factor is the Flood Estimation Handbook's."""

    def warnings():
        texts = [command(*words).output for words in (("estimate", *AT_PLACE, "--no-limits"), ("check",), ("status",))]
        return [
            "is declared" in text or "not declared" in text
            for text in (*texts, rarerain.report(*PLACE).read_text("utf-8"))
        ]

    configure(rarerain.init(), limits={"resamples": 19})
    assert "rarerain declare --load 2 --step-hours 24" in load(yearly(clean_days()).drop(columns="step_hours"))
    as_given = estimate()
    assert (as_given["undeclared_share"], warnings()) == (1, [True] * 4)
    assert "how 150 maxima were read" in command("declare", *declaration).stdout
    assert (estimate()["undeclared_share"], warnings()) == (0, [False] * 4)
    assert estimate()["depth_mm"] == pytest.approx(factor * as_given["depth_mm"])
    rarerain.withdraw(3)
    assert estimate() == pytest.approx(as_given)


@pytest.mark.slow
def test_a_step_can_be_declared_in_parts_or_at_the_load_and_never_overrides_one(command):
    table = yearly(clean_days())
    load(table.assign(step_hours=table.gauge_id.map({"A": "sliding", "B": "24"})))
    rarerain.declare(step_hours=1, gauge_id="C")
    assert estimate()["undeclared_share"] == pytest.approx(0.4)
    assert "No maximum without a step matches" in command("declare", "--step-hours", 7).stderr
    rarerain.declare(step_hours=24)
    steps = "select distinct gauge_id, step_hours from annual_maxima order by all"
    assert query(steps) == [("A", 0), ("B", 24), ("C", 1), ("D", 24), ("E", 24)]
    assert load(table.drop(columns="step_hours"), "other", sliding=True) == ""
    assert estimate("other")["sliding_factor"] == 1
