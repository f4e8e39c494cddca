"""Inputs that are small but ask for much."""

import io
import tracemalloc

import openpyxl
import pytest

import rarerain
from rarerain._readers import workbook as limits
from tests.readers.test_saved_files import DAILY, read, workbook
from tests.support import write


@pytest.mark.slow
def test_a_last_column_that_is_merely_formatted_costs_no_memory():
    rows = [line.split(",") for line in DAILY.split()] + [[]] * 600
    saved = workbook(rows, formats={f"XFD{row}": "0.00" for row in range(1, len(rows))})
    tracemalloc.start()
    found, (_, peak) = read(saved), tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (found, peak < 20 * 2**20) == (read(DAILY), True)


def test_a_sheet_with_too_many_columns_or_cells_is_refused(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1"] = "x"
    book.save(saved := io.BytesIO())
    with pytest.raises(rarerain.InputError, match="limit of 5,000 columns"):
        read(saved.getvalue())
    monkeypatch.setattr(limits, "MAX_CELLS", 20)
    with pytest.raises(rarerain.InputError, match="limit of 20 cells"):
        read(workbook([line.split(",") for line in DAILY.split()]))


@pytest.mark.parametrize(
    ("inside", "message"),
    [
        ("[" * 100_000 + "]" * 100_000, "limit of 64"),
        ('{"a":' * 70 + "1" + "}" * 70, "limit of 64"),
        ("9" * 9999, "digits"),
    ],
    ids=["lists", "objects", "digits"],
)
def test_outlandish_geojson_is_refused(inside, message):
    with pytest.raises(rarerain.InputError, match=message):
        read(f'{{"type": "Polygon", "name": "[[\\"", "coordinates": {inside}}}')


def test_too_many_dry_steps_are_refused_before_they_are_made():
    rows = "".join(f"A,{year}-01-01 00:01,1\n" for year in range(1800, 2000))
    with pytest.raises(rarerain.InputError, match="limit of 50,000,000"):
        rarerain.load(write("r.csv", f"id,time,rain_mm\n{rows}"), absent_is_dry=True, step_hours=1 / 60)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("ddf_table(42.65, -73.75, return_periods := range(2, 100000))", "99,998 items, over the limit of 1,000"),
        ("forgex_curve(42.65, -73.75, 24, return_periods := range(2, 1003))", "limit of 1,000"),
        (
            "ddf_table(42.65, -73.75, durations_hours := range(1, 25), return_periods := range(2, 1000))",
            "limit of 20,000",
        ),
        ("ddf_table(42.65, -73.75, return_periods := range(2, 100), resamples := 9999)", "limit of 500,000"),
    ],
)
def test_a_huge_table_is_refused(analyst, call, message):
    with pytest.raises(Exception, match=message):
        analyst.sql(f"from {call}").fetchall()


def test_limits_do_not_depend_on_how_many_return_periods_are_worked_out_at_a_time(analyst, monkeypatch):
    sql = "from ddf_table(42.65, -73.75, resamples := 19)"
    whole = analyst.sql(sql).fetchall()
    monkeypatch.setattr("rarerain._estimation.duration_curves._DEPTHS_AT_A_TIME", 25)
    assert analyst.sql(sql).fetchall() == whole
