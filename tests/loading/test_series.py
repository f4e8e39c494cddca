import json
import random
from datetime import date

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._loading import staging
from rarerain._store.folder import Store
from tests.support import GAUGES, MAXIMA, configure, maxima_frame, query, write

SCREENED = "select water_year, depth_mm, kept, reason from year_screening where duration_hours = ? order by all"


def daily(first, last, gauge_id="A", missing=(), **storms):
    """Dry but for the storms, named like d20010930."""
    table = pd.DataFrame({"gauge_id": gauge_id, "date": pd.date_range(first, last), "depth_mm": 0.0}).set_index("date")
    for name, depth_mm in storms.items():
        table.loc[pd.Timestamp(name[1:]), "depth_mm"] = depth_mm
    return table.drop(pd.date_range(*missing) if missing else []).reset_index()


def maxima(hours):
    return query(
        "select water_year, depth_mm, occurred_on from annual_maxima where duration_hours = ? order by all", hours
    )


def test_a_window_is_rolled_first_and_belongs_to_the_year_of_its_last_reading():
    rarerain.load(daily("2000-10-01", "2002-09-30", d20010601=90, d20010930=50, d20011001=30))
    assert maxima(24) == [(2001, 90, date(2001, 6, 1)), (2002, 30, date(2001, 10, 1))]
    assert maxima(48) == [(2001, 90, date(2001, 6, 1)), (2002, 80, date(2001, 10, 1))]
    assert query("select min(duration_hours), max(duration_hours), max(step_hours) from annual_maxima") == [
        (24, 192, 24)
    ]


def test_a_morning_reading_belongs_to_the_day_it_ends_however_it_is_dated():
    rarerain.load(write("a.csv", "gauge_id,time,step_hours,depth_mm\nA,2001-10-01 09:00,24,5\n"))
    rarerain.load(write("b.csv", "gauge_id,date,depth_mm\nB,2001-09-30,5\n"), time_marks="start")
    rarerain.load(write("c.csv", "gauge_id,date,depth_mm\nC,2001-10-01,5\n"))
    assert query("select distinct reading_day from rainfall") == [(date(2001, 10, 1),)]
    assert query("select distinct water_year from year_screening") == [(2002,)]


def test_a_multi_day_total_counts_only_for_durations_that_hold_it():
    table = daily("2000-10-01", "2001-09-30", missing=("2001-03-01", "2001-03-02"), d20010303=90, d20010304=20)
    rarerain.load(table.assign(step_hours=np.where(table.depth_mm == 90, 72, 24)))
    assert [maxima(hours)[0][1] for hours in (24, 48, 72, 96)] == [20, 20, 90, 110]


def test_a_year_is_judged_against_the_calendar_and_a_large_storm_saves_it():
    storms = {f"d{year}0601": 10 * (year - 2000) for year in range(2001, 2006)}
    rarerain.load(
        daily("2000-10-01", "2005-09-30", **storms),
        daily("2006-05-01", "2006-06-30", d20060601=45),
        daily("2007-05-01", "2007-06-30", d20070601=47),
    )
    assert query(SCREENED, 24)[-3:] == [
        (2005, 50, True, "complete"),
        (2006, 45, False, "incomplete by the whole_year rule"),
        (2007, 47, True, "incomplete, but holds a large storm"),  # The 0.9 quantile of 10 to 50 is 46.
    ]
    assert query("select min(completeness) from year_screening") == [(pytest.approx(61 / 365),)]


def test_new_rules_take_effect_at_the_next_refit_and_are_mentioned_until_then(command):
    rarerain.load(daily("2000-10-01", "2001-09-30", missing=("2001-02-01", "2001-02-28"), d20010601=9))
    assert len(maxima(24)) == 1
    configure(series={"completeness": "each_month", "durations_hours": [24, 120]})
    assert "derives them again" in command("sql", "select 1").stderr
    rarerain.refit()
    assert query(SCREENED, 120) == [(2001, 9, False, "incomplete by the each_month rule")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--year-start-month", 1), [(2001, 70)]),
        (("--year-named-by", "start"), [(2000, 70)]),
        (("--season", 4, 10), [(2001, 30)]),
        (("--season", 11, 3), [(2001, 70)]),
    ],
)
def test_the_year_and_the_season_are_settings(command, flags, expected):
    command("init", *flags)
    rarerain.load(daily("2000-10-01", "2001-12-31", d20010201=70, d20010601=30))
    assert [row[:2] for row in maxima(24)] == expected


def test_a_season_over_the_turn_of_the_year_is_refused(command):
    assert "runs over the start" in command("init", "--year-start-month", 7, "--season", 4, 10).stderr


def test_maxima_of_another_kind_of_year_need_the_option(command):
    rarerain.init()
    rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA), year_start_month=7, year_named_by="start")
    assert "from July, named by their start" in command("status").stdout
    with pytest.raises(rarerain.InputError, match=r"declares calendar years.*--allow-mixed-years"):
        rarerain.load(maxima_frame(("B7", 1995, 24, 5)), year_start_month=1)
    rarerain.load(maxima_frame(("B7", 1995, 24, 5)), year_start_month=1, allow_mixed_years=True)
    assert query("select year_definition from loads where mixes_years") == [("calendar years",)]
    configure(year={"start_month": 3})
    assert "Put the setting back" in command("refit").stderr


def test_a_loaded_maximum_comes_before_a_derived_one_and_a_fine_step_before_a_coarse():
    hourly = pd.DataFrame(
        {"gauge_id": "A", "time": pd.date_range("2000-10-01 01:00", "2001-10-01", freq="h"), "depth_mm": 0.5}
    )
    rarerain.load(hourly, daily("2000-10-01", "2001-09-30", d20010601=9), maxima_frame(("A", 2001, 48, 77)))
    assert query(SCREENED, 24) == [(2001, 9, False, "readings at another step are used"), (2001, 12, True, "complete")]
    assert [(depth, reason) for _, depth, kept, reason in query(SCREENED, 48) if kept] == [(77, "loaded as a maximum")]


def test_an_unlocated_gauge_is_listed_as_unused_until_it_is_located(command):
    rarerain.load(daily("1980-10-01", "2001-09-30", "B7").assign(depth_mm=lambda table: table.index % 997 / 10))
    status = json.loads(command("status", "--format", "json").stdout)[0]
    assert (status["unlocated_gauges"], status["durations"][0]["usable_gauges"]) == (["B7"], 0)
    rarerain.load(write("gauges.csv", GAUGES))
    assert query("select design_estimate(42.75, -73.25, 24, 10).station_years") == [(21,)]


def test_a_new_reading_rewrites_no_old_series_and_only_its_own_years():
    rarerain.load(daily("1990-10-01", "2001-09-30"), daily("1990-10-01", "2001-09-30", "B"))
    [old] = Store.at().series.iterdir()
    written = old.stat().st_mtime_ns
    rarerain.load(daily("1995-09-29", "1995-09-29", d19950929=5))
    assert (old.stat().st_mtime_ns, len(list(Store.at().series.iterdir()))) == (written, 2)
    assert query(
        "select gauge_id, water_year from annual_maxima where duration_hours = 96 and depth_mm = 5 order by all"
    ) == [("A", 1995)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,2001-01-01,-1\n", "line 2: the depth -1 mm is negative"),
        ("A,2001-01-01,1\nA,2001-01-01,2\n", "line 3: the reading of gauge A .* at bad.csv, line 2"),
        ("A,9999-12-31 23:00,1\nA,9999-12-31 24:00,1\n", "a reading in the year 10000"),
        ("A,2001-01-01 09:00,1\n", "too few readings.*--step-hours"),
        ("A,2001-01-01,1\nA,2001-02-01,1\nA,2001-03-01,1\n", "monthly totals"),
        (
            "".join(
                f"A,{at},1\n"
                for at in [
                    *pd.date_range("2001-01-01 09:00", periods=30),
                    *pd.date_range("2001-03-01", periods=90, freq="h"),
                ]
            ),
            "24 h apart here",
        ),
    ],
)
def test_bad_readings_are_refused(rows, message):
    with pytest.raises(rarerain.InputError, match=message):
        rarerain.load(write("bad.csv", "gauge_id,time,depth_mm\n" + rows))


def pandas_maxima(readings, step, hours, start_month=10, months=range(1, 13)):
    """Complete years alone, from readings indexed by the start of their step."""
    found = {}
    for gauge_id, own in readings.groupby("gauge_id"):
        first, last = own.index.min().normalize(), own.index.max().normalize()
        calendar = pd.date_range(first - pd.Timedelta(days=400), last + pd.Timedelta(days=400), freq=step)
        depths = own.depth_mm.reindex(calendar)
        table = pd.DataFrame(
            {"held": depths.notna(), "sum": depths.rolling(pd.Timedelta(hours=hours)).sum().where(depths.notna())}
        )
        table = table[calendar.month.isin(months)]
        years = table.groupby(table.index.year + ((table.index.month >= start_month) & (start_month > 1))).agg(
            {"held": "mean", "sum": "max"}
        )
        found |= {(gauge_id, year): depth for year, depth in years[years.held >= 0.9]["sum"].items()}
    return found


def complete_years(hours, store=None):
    rows = query(
        "select gauge_id, water_year, depth_mm from annual_maxima semi join (from year_screening where "
        "reason = 'complete') "
        "using (gauge_id, duration_hours, water_year) where duration_hours = ?",
        hours,
        store=store,
    )
    return {(gauge_id, year): depth for gauge_id, year, depth in rows}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_history_of_loads_and_withdrawals_gives_what_pandas_makes_of_the_standing_ones(seed, monkeypatch):
    monkeypatch.setattr(staging, "READINGS_AT_A_TIME", 1200)
    chance, standing = random.Random(seed), {}

    def piece(first, last):
        table = pd.concat([daily(first, last, gauge_id) for gauge_id in chance.sample("ABC", 2)])
        return table.assign(
            depth_mm=(table.date.dt.day_of_year * 7 + table.date.dt.year) % 61 * chance.choice([1, 1, 1.5])
        )

    for first, last in [
        ("2000-09-01", "2004-01-01"),
        ("2001-09-25", "2003-09-29"),
        ("2000-10-01", "2005-09-30"),
        ("2003-09-20", "2003-09-30"),
    ]:
        table = piece(first, last)
        standing[rarerain.load(table)[0].load_id] = table
    for load_id in chance.sample(sorted(standing), 3):
        latest = pd.concat(standing.values()).drop_duplicates(["gauge_id", "date"], keep="last")
        assert query("select count(*), sum(depth_mm) from rainfall") == [(len(latest), latest.depth_mm.sum())]
        assert complete_years(96) == pytest.approx(pandas_maxima(latest.set_index("date"), "D", 96))
        rarerain.withdraw(load_id)
        del standing[load_id]


@pytest.mark.parametrize(
    ("network", "step", "durations", "year"),
    [
        ("florida_daily", "D", (24, 192), {}),
        ("colorado_daily", "D", (24, 48, 96), {"start_month": 1, "season_first_month": 4, "season_last_month": 10}),
        ("goerlitz_hourly", "h", (1, 2, 6, 24, 192), {}),
    ],
)
def test_real_series_give_the_maxima_that_pandas_gives(real_data, real_store, network, step, durations, year):
    store = rarerain.init(settings={"year": year}) if year else real_store(network)
    if year:
        rarerain.load(real_data / network)
    readings = pd.read_csv(next((real_data / network).glob("*.gz")), index_col=1, parse_dates=True)
    readings.index -= pd.Timedelta(hours=int(step == "h"))
    aside = query("select gauge_id, reading_day::timestamp from set_aside", store=store)
    readings = readings[~pd.MultiIndex.from_arrays([readings.gauge_id, readings.index]).isin(aside)]
    for hours in durations:
        expected, found = (
            pandas_maxima(readings, step, hours, *((1, range(4, 11)) if year else ())),
            complete_years(hours, store),
        )
        assert found.keys() == expected.keys()
        shared = "select gauge_id, water_year from year_screening where duration_hours = ? and shares_storm_with > 0"
        parted = query(shared, hours, store=store)  # These have tests of their own.
        assert len(parted) < 0.07 * len(expected)
        assert found | dict.fromkeys(parted, 0) == pytest.approx(expected | dict.fromkeys(parted, 0))
        assert len(expected) > 20


def test_a_load_and_status_say_when_years_give_no_maximum(command):
    summers = daily("2001-01-01", "2003-09-30", d20010701=30).query("4 <= date.dt.month <= 9")
    assert "3 of its 3 gauge-years are too incomplete" in rarerain.load(summers)[0].notes[-1]
    assert "3 gauge-years of readings gave no maximum" in command("status").stdout


def test_an_exclusion_names_other_maxima_of_that_day_and_outlives_no_change_of_year():
    rarerain.load(daily("2000-10-01", "2002-09-30", d20010928=900, d20011001=3))
    report = rarerain.exclude("A", water_year=2001, duration_hours=24, reason="A slip")
    assert report.notes[0] == "Its maximum of 2 days in 2001 takes in the same day, and is still in use."
    configure(year={"start_month": 9})
    with pytest.raises(rarerain.ArgumentError, match="load 2 excludes a year of gauge A"):
        rarerain.refit()
