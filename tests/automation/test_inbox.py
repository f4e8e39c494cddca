import os

import pytest

import rarerain
from rarerain._arrivals import inbox as inbox_module
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import Sweep, sweep_inbox
from rarerain._store.folder import Store
from tests.readers.test_saved_files import zipped
from tests.support import GAUGES, MAXIMA, MAXIMA_HEADER, configure, query, write


@pytest.fixture
def inbox():
    rarerain.init(settings={"inbox": {"settle_seconds": 0}})
    return inbox_of(Store.at())


def sweep():
    return sweep_inbox(Store.at())


@pytest.mark.slow
def test_good_files_load_in_any_order_and_a_bad_one_is_set_aside_with_its_reason(inbox):
    for name, text in {
        "a.csv": MAXIMA,
        "b.csv": MAXIMA + "B7,1991,24,-4\n",
        "c.csv": GAUGES,
        "d.csv.part": "x",
        ".e": "x",
    }.items():
        write(inbox / name, text)
    assert sweep() == Sweep(loaded=["c.csv", "a.csv"], rejected=["b.csv"])
    assert (
        (inbox / "rejected" / "b.csv.reason.txt").read_text().startswith("b.csv, line 5: the depth -4 mm is negative")
    )
    assert query("select count(*) from annual_maxima") == [(3,)]
    assert [(inbox / name).exists() for name in ("d.csv.part", ".e", "a.csv", "loaded/a.csv")] == [
        True,
        True,
        False,
        True,
    ]


def test_a_file_still_arriving_waits_whatever_its_timestamp_says(inbox):
    configure(inbox={"settle_seconds": 3600})
    os.utime(write(inbox / "gauges.csv", GAUGES), (0, 0))
    assert sweep() == Sweep(waiting=["gauges.csv"])


def test_maxima_wait_for_gauges_that_may_be_arriving(inbox):
    write(inbox / ".claimed" / "earlier" / "maxima.csv", MAXIMA)
    write(inbox / "gauges.csv", GAUGES)
    configure(inbox={"settle_seconds": 3600})
    assert sweep() == Sweep(waiting=["gauges.csv", "maxima.csv"])
    (inbox / "gauges.csv").unlink()
    assert sweep() == Sweep(rejected=["maxima.csv"])


@pytest.mark.slow
@pytest.mark.parametrize("step", ["load_inputs", "_set_aside"])
def test_a_crash_neither_loses_a_file_nor_loads_it_twice(inbox, monkeypatch, step):
    write(inbox / "gauges.csv", GAUGES)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(inbox_module, step, lambda *given, **named: 1 / 0)
        sweep()
    assert sweep() == Sweep(loaded=["gauges.csv"])
    assert query("select file_name from loads") == [("gauges.csv",)]


@pytest.mark.slow
def test_a_file_dropped_again_is_kept_but_not_loaded_and_a_withdrawn_one_is_refused(inbox):
    for _ in range(2):
        write(inbox / "gauges.csv", GAUGES)
        sweep()
    assert (len(list((inbox / "loaded").iterdir())), query("select count(*) from loads")) == (2, [(1,)])
    rarerain.withdraw(1)
    write(inbox / "gauges.csv", GAUGES)
    assert sweep() == Sweep(rejected=["gauges.csv"])


@pytest.mark.slow
def test_content_is_known_whatever_its_options_or_wrapping(inbox):
    rarerain.load(write("g.csv", GAUGES), write("m.csv", MAXIMA), step_hours=24)
    rarerain.withdraw(rarerain.load(write("bad.csv", MAXIMA_HEADER + "B7,1991,24,650\n"))[0].load_id)
    write(inbox / "m.csv", MAXIMA)
    write(inbox / "bad.zip", zipped(**{"bad.csv": MAXIMA_HEADER + "B7,1991,24,650\n"}))
    assert sweep() == Sweep(loaded=["m.csv"], rejected=["bad.zip"])
    assert query("select count(*) from loads") == [(3,)]


@pytest.mark.slow
def test_a_correction_never_overtakes_a_file_that_waits_for_its_gauges(inbox):
    rarerain.load(write("g.csv", GAUGES))
    for name, text in {
        "a.csv": MAXIMA_HEADER + "B7,2015,24,650\nNEW,2015,24,50\n",
        "b.csv": MAXIMA_HEADER + "B7,2015,24,65\n",
        "c.csv": "gauge_id,latitude,longitude\nNEW,42,-73\n",
    }.items():
        write(inbox / name, text)
    assert sweep() == Sweep(loaded=["c.csv", "a.csv", "b.csv"])


def test_a_folder_with_an_unfinished_file_is_left_alone(inbox):
    unfinished = write(inbox / "agency" / "gauges.csv.part", GAUGES)
    assert (sweep(), unfinished.exists()) == (Sweep(), True)
