"""What cannot be rain. Faults are planted in simulated records, and the truth is the record without them."""

from datetime import date

import numpy as np
import pytest

import rarerain
from tests import dirty
from tests.dirty import DAYS, YEARS, clean_days, clean_hours, load, long, maxima, maxima_of, yearly
from tests.support import query, write

REASONS = "select reason, count(*) from set_aside group by all order by all"


def spoilt(table, count, value, seed=0):
    """The table with that value at some times of gauge A, and with blanks there."""
    where = table.index[np.random.default_rng(seed).choice(len(table), count, replace=False)]
    return (table.assign(A=table.A.mask(table.index.isin(where), filling)) for filling in (value, np.nan))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_clean_record_raises_nothing(seed):
    assert load(clean_days(seed)) == ""
    assert query("from check_records()") == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "count"),
    [(999, 40), (999.9, 1), (9999, 3), (99.9, 4), (88.8, 25), (99, 30), (432.1, 2), (253.746, 2), (111, 40)],
)
def test_a_missing_code_is_set_aside_whatever_its_digits(code, count):
    coded, blank = spoilt(clean_days(), count, code)
    assert "Set aside (missing code): gauge A" in load(coded)
    assert (query(REASONS), maxima()) == ([("missing code", count)], maxima_of(blank))
    assert query("select count(*) from rainfall") == [(coded.size - count,)]


def test_two_codes_in_one_record_and_a_code_in_hours_are_set_aside():
    coded, _ = spoilt(clean_hours(), 9, 99.9)
    coded.iloc[[100, 900, 5000]] = 77.7
    load(coded)
    assert query("select distinct depth_mm from set_aside order by all") == [(77.7,), (99.9,)]


@pytest.mark.slow
@pytest.mark.parametrize(("code", "years"), [(999.9, [1995]), (640, [1993, 2007]), (99.9, [1992, 1999, 2011])])
def test_a_code_among_maxima_is_set_aside(code, years):
    table = yearly(clean_days())
    coded = (table.gauge_id == "A") & table.water_year.isin(years)
    load(table.assign(depth_mm=table.depth_mm.mask(coded, code)))
    assert maxima() == maxima_of(table[~coded])
    assert query("select distinct reason from year_screening where not kept") == [("set aside: missing code",)]


def test_a_true_extreme_stays_in_use_even_alone_or_spread_evenly():
    table = clean_days()
    table.loc["2001-06-01", "A"] = 640.0
    table.loc["2005-08-10":"2005-08-12", "B"] = 280.0
    load(table)
    assert query(REASONS) == []
    assert query("select max(depth_mm) from annual_maxima where duration_hours = 72") == [(840,)]


def test_a_coarse_gauge_holds_no_codes():
    """Every depth of a gauge that reads tenths of an inch is repeated, and twice the one below at first."""
    load(((clean_days() / 3 / 2.54).round() * 2.54).round(2))
    assert query(REASONS) == []


def test_a_depth_past_the_world_record_is_set_aside_and_one_short_of_it_is_not():
    hours = clean_hours(1)
    hours.iloc[[10, 4000], 0] = 402, 400
    table = yearly(clean_days()).query("gauge_id == 'B'")
    [*_, report] = rarerain.load(
        dirty.GAUGES, table.assign(depth_mm=table.depth_mm.mask(table.water_year == 2000, 1826)), long(hours)
    )
    assert query("select kind, depth_mm, reason from set_aside order by all") == [
        ("maximum", 1826, "above the world record"),
        ("reading", 402, "above the world record"),
    ]
    assert report.rows_set_aside == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "bad", "suspect", "options"),
    [
        ("quality", "bad", "suspect", {}),
        ("QC Flag", "Invalid", "Doubtful - leaves in funnel", {}),
        ("Quality code", "9", "S", {"bad_quality": "8, 9", "suspect_quality": "s"}),
    ],
)
def test_a_quality_column_sets_the_bad_aside_and_doubts_the_suspect(heading, bad, suspect, options):
    table = long(clean_days()).assign(**{heading: "good"})
    table.loc[[400, 4000], "depth_mm"], table.loc[[400, 4000], heading] = [150, 120], [bad, suspect]
    load(table, **options)
    assert query("select depth_mm, reason from set_aside") == [(150, "marked as bad")]
    assert dirty.doubted("marked as suspect") == {("A", YEARS[4000])}


def test_quality_codes_that_nobody_explained_are_named():
    table = yearly(clean_days()).assign(flag=lambda table: np.where(table.index == 3, "X", ""))
    assert "taken as good: X. If some are not, name them with --bad-quality" in load(table)
    load(table, bad_quality="X")
    assert query(REASONS) == [("marked as bad", 1)]


@pytest.mark.slow
@pytest.mark.parametrize(("period", "share"), [("M", 0.3), ("Y-SEP", 0.25)])
@pytest.mark.parametrize("gauges", ["ABCDE", "A"])
def test_unread_months_or_years_written_as_zeros_are_found(period, share, gauges):
    table, periods = clean_days()[list(gauges)], DAYS.to_period(period)
    unread = periods.isin(periods.unique()[np.random.default_rng(1).random(periods.nunique()) < share])
    assert "(false zeros): gauge A" in load(table.assign(A=table.A.mask(unread, 0)))
    days = query(
        "select reading_day from set_aside union "
        "select unnest(generate_series(first_day, last_day, interval 1 day))::date from doubted_readings"
    )
    found = DAYS.isin([np.datetime64(day) for (day,) in days])
    assert (found & ~unread).sum() == 0
    assert found.sum() >= 0.97 * unread.sum()
    if len(gauges) > 1:
        assert maxima() == maxima_of(table.assign(A=table.A.mask(unread)))


def test_a_dry_season_is_no_fault_and_nor_is_a_rain_shadow():
    table = clean_days()
    table[DAYS.month.isin([6, 7, 8])] = 0.0
    table["A"] = table.A.where(table.A > 18, 0)
    load(table)
    assert query("select count(*) from check_records() where flag = 'false zeros'") == [(0,)]


@pytest.mark.slow
def test_neighbours_that_are_loaded_later_show_up_false_zeros_until_they_are_withdrawn():
    table = clean_days()
    table.loc["2003-04-01":"2003-05-31", "A"] = 0.0
    rarerain.load(long(table[["A"]]))
    alone = maxima()
    rarerain.load(long(table.drop(columns="A")))
    assert query(REASONS) == []
    [placed] = rarerain.load(dirty.GAUGES)
    assert (query(REASONS), len(maxima())) == ([("false zeros", 61)], 5 * len(alone) - 5)
    rarerain.withdraw(placed.load_id)
    assert (query(REASONS), maxima()[: len(alone)]) == ([], alone)


@pytest.mark.slow
def test_accept_brings_values_back_for_as_long_as_it_stands_and_not_later_ones(command):
    coded, _ = spoilt(clean_days(), 40, 999)
    said = load(coded)
    [(first,)] = query("select min(reading_day) from set_aside")
    assert rarerain.accept("A", day=first).rows_added == 1
    assert "brings back 39 values" in command(*dirty.words_of(said.split("`")[1])).stdout
    assert (query(REASONS), query("select max(depth_mm) from rainfall")) == ([], [(999,)])
    rarerain.load(long(coded[["A"]].iloc[:1] * 0 + 999))
    assert query("select reading_day from set_aside") == [(date(1990, 10, 1),)]
    rarerain.withdraw(3, 4)
    assert query(REASONS) == [("missing code", 41)]
    assert "Nothing of gauge B" in command("accept", "B").stderr
    assert query("select count(*) from loads") == [(5,)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout", [long, yearly, lambda table: table.add_suffix(" (mm)").reset_index()], ids=["long", "maxima", "wide"]
)
@pytest.mark.parametrize("name", ["rain.csv", "rain corrected.csv"])
def test_a_value_that_is_blanked_in_a_new_edition_is_taken_out(layout, name):
    table = clean_days()
    wrong, blank = table.copy(), table.copy()
    wrong.loc["2001-06-01", "A"], blank.loc[YEARS == 2001 if layout is yearly else "2001-06-01", "A"] = 310, np.nan
    rarerain.load(dirty.GAUGES, write("rain.csv", layout(wrong).to_csv(index=False)))
    before = maxima()
    [report] = rarerain.load(write(name, layout(blank).to_csv(index=False)))
    assert (report.rows_revised, "The largest was 310 mm" in " ".join(report.notes)) == (1, True)
    assert maxima() == maxima_of(yearly(blank) if layout is yearly else blank)
    rarerain.withdraw(report.load_id)
    assert maxima() == before


def test_a_blank_in_another_source_erases_nothing():
    table = clean_days()[["A"]]
    rarerain.load(write("ours.csv", long(table).to_csv(index=False)))
    [report] = rarerain.load(write("theirs.csv", long((table + 0.1).mask(table > 40)).to_csv(index=False)))
    assert "were kept" in " ".join(report.notes)
    assert query("select count(*), max(depth_mm) from rainfall") == [(len(table), table.A.max())]
