import gzip
import io
from pathlib import Path

import pandas as pd
import pytest

import rarerain
from rarerain._store.folder import Store
from tests.support import GAUGES, MAXIMA, MAXIMA_HEADER, maxima_frame, query, write

HELD = "select gauge_id, water_year, depth_mm from annual_maxima order by all"
EXPECTED = [("0451", 1990, 50.5), ("0451", 1991, 0), ("B7", 1990, 61.25)]


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype={"gauge_id": str})


def counts(report):
    return report.rows_added, report.rows_revised, report.rows_unchanged, report.rows_missing


@pytest.mark.slow
@pytest.mark.parametrize(
    "saved",
    [
        lambda name, text: write(name, text),
        lambda name, text: write(name, gzip.compress(text.encode())),
        lambda name, text: write(name, frame(text).to_parquet()),
        lambda name, text: frame(text),
        lambda name, text: frame(text).set_index(text.split(",")[0]),
    ],
    ids=["csv", "gzip", "parquet", "data frame", "indexed data frame"],
)
def test_inputs_are_told_apart_by_their_columns_in_any_order(saved):
    sites = "longitude,site_id,latitude\n-73.4,dam,42.6\n"
    reports = rarerain.load(saved("a", MAXIMA), saved("b", sites), saved("c", GAUGES))
    assert [report.kind for report in reports] == ["gauges", "sites", "maxima"]
    assert query(HELD) == EXPECTED
    assert query("select latitude, longitude from sites where site_id = 'dam'") == [(42.6, -73.4)]
    assert query("select name, elevation_m from gauges order by gauge_id") == [
        ("Upper Weir", 120.5),
        ("Mill", None),
    ]


def test_loading_again_changes_nothing_even_after_a_revision():
    files = write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA)
    rarerain.load(*files)
    [revision] = rarerain.load(maxima_frame(("B7", 1990, 24, 70), ("B7", 1991, 24, 40), ("0451", 1990, 24, 50.5)))
    assert counts(revision) == (1, 1, 1, 0)
    repeated = rarerain.load(*files)
    assert [report.already_loaded for report in repeated] == [True, True]
    assert "--again" in repeated[1].notes[0]
    assert Store.at().current() == 2
    rarerain.load(files[1], again=True)
    revisions = query("select old_depth_mm, new_depth_mm, load_id from revisions order by load_id")
    assert revisions == [(61.25, 70, 3), (70, 61.25, 4)]


def test_a_gauge_keeps_what_a_later_file_leaves_out():
    rarerain.load(write("gauges.csv", GAUGES))
    [report] = rarerain.load(write("moved.csv", "gauge_id,latitude,longitude\n0451,42.51,-73.5\nB7,42.75,-73.25\n"))
    assert counts(report) == (0, 1, 1, 0)
    assert query("select name, latitude, elevation_m from gauges where gauge_id = '0451'") == [
        ("Upper Weir", 42.51, 120.5)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("missing", ["", "NA", "-999", "-999.0", "NaN", " n/a "])
def test_missing_is_not_zero_and_erases_nothing(missing):
    rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA))
    [report] = rarerain.load(write("gaps.csv", f"{MAXIMA_HEADER}B7,1990,24,{missing}\nB7,1991,24,{missing}\n"))
    assert (counts(report), query(HELD)) == ((0, 0, 0, 2), EXPECTED)
    assert "were kept" in report.notes[0]


def test_exact_repeats_are_merged():
    [_, report] = rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA + "B7,1990,24.0,61.250\n"))
    assert (counts(report), query(HELD)) == ((3, 0, 0, 0), EXPECTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MAXIMA + "B7,1991,24,-3\n", "line 5: the depth -3 mm is negative"),
        (MAXIMA + "\n\nB7,1991,24,-0.1\n", "line 7: the depth -0.1 mm is negative"),
        (MAXIMA + "B8,1991,24,5\n", "line 5: gauge B8 has no coordinates. Load a gauges file"),
        (MAXIMA + "451,1992,24,5\n", "line 5: .*if it is gauge 0451"),
        (
            MAXIMA + "B7,1990,24,62\n",
            "line 5: the 1990 24 h maximum of gauge B7 is 62.0 mm.*61.25 mm at bad.csv, line 4",
        ),
        (MAXIMA + "B7,1991,24,lots\n", "line 5: depth is 'lots', which is not a number"),
        (MAXIMA + "B7,1991,24,inf\n", "line 5: .*not a number"),
        (MAXIMA + "B7,1991,24,1e999\n", "line 5: .*too large"),
        (MAXIMA + "B7,91,24,5\n", "line 5: water_year is '91'"),
        (MAXIMA + "B7,,24,5\n", "line 5: water_year is blank"),
        (MAXIMA + "B7,1991,0,5\n", "line 5: duration is '0'"),
        (MAXIMA + ",1991,24,5\n", "line 5: gauge_id is blank"),
        (MAXIMA + "B7,1991,24,5,5\n", "line 5: the row has more cells"),
        (MAXIMA + 'B7,"1991,24,5\n', "line 5: a quotation mark"),
        ("gauge_id,water_year,duration_hours\nB7,1990,24\n", "line 1: there is no depth_mm column"),
        (
            "gauge_id,water_year,depth_mm\nB7,1990,24\n",
            "line 1: there is no duration_hours column.*--duration-hours",
        ),
        ("gauge_id,latitude\nC,1\n", "line 1: there is no longitude column"),
        ("a,b\n1,2\n", "line 1: no header names a known column"),
        ('gauge_id,name,latitude,longitude\nC,"two\nlines",1,1\nD,,95,1\n', "line 4: latitude 95 is outside"),
        ("gauge_id,latitude,longitude\nC,1,181\n", "line 2: longitude 181 is outside"),
        ("site_id,latitude,longitude\nC,-999,1\n", "line 2: latitude is '-999'"),
        (
            "gauge_id,latitude,longitude\nB7,1,1\n",
            "line 2: the latitude of gauge B7 is 1.0.* at gauges.csv, line 3",
        ),
        (MAXIMA_HEADER, "no rows of data"),
        ("", "the file is empty"),
        (gzip.compress(MAXIMA.encode(), mtime=0)[:-9], "cut short"),
        (b"PAR1 and no more", "Parquet file is cut short"),
    ],
)
def test_bad_input_is_refused_whole_with_file_line_and_cause(text, message):
    with pytest.raises(rarerain.InputError, match=f"^bad.csv.*{message}"):
        rarerain.load(write("gauges.csv", GAUGES), write("bad.csv", text))
    assert not Path("rarerain-store").exists()


def test_a_refused_load_leaves_an_existing_store_as_it_was():
    rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA))
    with pytest.raises(rarerain.InputError, match="data frame 2, row 2: gauge X"):
        rarerain.load(maxima_frame(("B7", 1990, 24, 1)), maxima_frame(("B7", 1995, 24, 1), ("X", 1990, 24, 1)))
    assert (query(HELD), query("select count(*) from loads")) == (EXPECTED, [(2,)])


def test_text_stays_text():
    name, gauge_id = "<b>'); drop table gauges; --{}", "NA"
    gauges = pd.DataFrame({"gauge_id": [gauge_id], "name": [name], "latitude": [1], "longitude": [2]})
    rarerain.load(write("it's [1]*.csv", gauges.to_csv(index=False)))
    assert query("select gauge_id, name, file_name from gauges, loads") == [(gauge_id, name, "it's [1]*.csv")]


@pytest.mark.parametrize(
    ("given", "message"), [("absent.csv", "no such file"), (42, "neither a path nor a data frame")]
)
def test_something_that_is_no_input_is_named(given, message):
    with pytest.raises(rarerain.InputError, match=message):
        rarerain.load(given)


def test_a_revision_keeps_the_step_that_it_does_not_state():
    rarerain.load(frame(GAUGES), maxima_frame(("B7", 1990, 24, 61.2)), step_hours=24)
    rarerain.load(maxima_frame(("B7", 1990, 24, 61)))
    assert query("select depth_mm, step_hours from annual_maxima") == [(61, 24)]


def test_maxima_whose_gauges_were_withdrawn_are_listed_as_unused(command):
    rarerain.load(frame(GAUGES), frame(MAXIMA))
    assert "unused: 0451, B7" in command("withdraw", 1).stderr
    assert "coordinates: 0451, B7" in command("status").stdout


def test_a_year_to_come_is_remarked_on():
    [_, report] = rarerain.load(frame(GAUGES), maxima_frame(("B7", 9104, 24, 61)), step_hours=24)
    assert report.notes == ("1 maxima are of years to come, such as 9104 on line 1.",)
