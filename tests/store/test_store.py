import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import rarerain
from rarerain._settings import Settings
from rarerain._store import schema
from rarerain._store.folder import Store
from rarerain._store.writing import drafting
from tests.support import GAUGES, MAXIMA, maxima_frame, one, query, write


@pytest.fixture
def store():
    readings = "gauge_id,date,depth_mm\nB7,2001-01-01,2.5\n"
    rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA), write("readings.csv", readings))
    return Store.at()


def test_the_store_is_the_argument_else_the_variable_else_the_default(monkeypatch):
    assert Store.at().root == Path.cwd() / "rarerain-store"
    monkeypatch.setenv("RARERAIN_STORE", "from-variable")
    assert [Store.at().root.name, Store.at("given").root.name] == ["from-variable", "given"]


@pytest.mark.slow
def test_a_reader_keeps_its_snapshot_after_it_is_pruned(store):
    reader = rarerain.connect()
    for depth in range(1, 7):
        rarerain.load(maxima_frame(("B7", 1990, 24, depth)))
    assert store.snapshot_numbers() == [3, 4, 5, 6, 7]
    sql = "select depth_mm from annual_maxima where gauge_id = 'B7'"
    assert (one(reader, sql), query(sql)) == (61.25, [(6,)])
    assert one(reader, "select design_estimate(42.5, -73.5, 24, 10).status") == "no gauges in range"


def test_readers_cannot_write_but_can_make_their_own_tables(store):
    reader = rarerain.connect()
    with pytest.raises(duckdb.Error, match="read-only"):
        reader.execute("delete from snapshot.loads")
    reader.execute("create temp table mine as from 'gauges.csv'")
    assert one(reader, "select count(*) from mine join gauges using (gauge_id)") == 2


def test_a_store_works_after_a_move_to_an_awkward_path(store):
    moved = shutil.move(store.root, 'it\'s [a] "store" é*')
    assert query("select depth_mm from rainfall", store=moved) == [(2.5,)]
    rarerain.load(maxima_frame(("B7", 1991, 24, 9)), store=moved)
    assert query("select count(*) from annual_maxima", store=moved) == [(4,)]


def test_a_plain_client_reads_every_table(store):
    """CI names a Python that has DuckDB 1.x, as BI drivers do."""
    program = """
import duckdb, sys
client = duckdb.connect(sys.argv[1], read_only=True)
for (name,) in client.execute("show tables").fetchall():
    client.execute(f"from {name}").fetchall()
print(client.execute("select count(*), gringorten(1, 1) from annual_maxima join gauges using (gauge_id)").fetchall())
"""
    file = store.root / json.loads((store.root / "current.json").read_text())["file"]
    python = os.environ.get("RARERAIN_OLD_DUCKDB_PYTHON", sys.executable)
    assert subprocess.check_output([python, "-c", program, file], text=True).strip() == "[(3, 0.5)]"


@pytest.mark.parametrize("marked_in", ["pointer", "snapshot"])
def test_a_newer_store_is_refused_untouched(store, marked_in):
    if marked_in == "pointer":
        write(store.root / "current.json", '{"snapshot": 1, "format": 999}')
    else:
        with duckdb.connect(store.snapshot_path(1)) as newer:
            newer.execute("update internal.format set version = 999")
    for action in (rarerain.connect, lambda: rarerain.load("maxima.csv")):
        with pytest.raises(rarerain.StoreError, match=r"newer release.*Upgrade"):
            action()
    assert store.snapshot_numbers() == [1]


def test_an_older_store_is_migrated_for_readers_and_writers(store, monkeypatch):
    script = schema.script
    monkeypatch.setattr(
        schema, "script", lambda name: "create table later as select 7" if name == "next" else script(name)
    )
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "next"])
    for module in ("schema", "reading", "writing", "folder"):
        monkeypatch.setattr(f"rarerain._store.{module}.FORMAT", len(schema.MIGRATIONS))
    sql = "select (from later), count(*) from annual_maxima"
    assert (query(sql), store.current()) == ([(7, 3)], 1)
    rarerain.init()
    assert (query(sql), store.current()) == ([(7, 3)], 2)


def test_a_second_writer_fails_naming_the_first(store):
    write(store.settings_path, "[store]\nlock_wait_seconds = 0.1\n")
    with (
        drafting(store, "the first job"),
        pytest.raises(rarerain.StoreError, match=f"the first job .process {os.getpid()}"),
    ):
        rarerain.load(maxima_frame(("B7", 1991, 24, 9)))


def test_a_failed_write_publishes_nothing(store):
    with pytest.raises(ZeroDivisionError), drafting(store, "a test") as draft:
        draft.connection.execute("delete from internal.maxima")
        draft.changed = 1 / 0
    assert query("select count(*) from annual_maxima") == [(3,)]
    assert not store.work.exists()


def test_a_lost_pointer_loses_no_data_and_a_damaged_one_is_explained(store):
    write(store.root / "current.json", "{")
    with pytest.raises(rarerain.StoreError, match="damaged"):
        rarerain.connect()
    (store.root / "current.json").unlink()
    rarerain.load(maxima_frame(("B7", 1991, 24, 9)))
    assert query("select count(*) from annual_maxima") == [(4,)]


def test_a_store_made_in_a_folder_of_other_work_leaves_it_alone():
    notes = write("project/work/notes.txt", "mine")
    rarerain.init("project")
    assert notes.read_text() == "mine"


def test_the_written_settings_read_back_and_init_keeps_them():
    store = Store(rarerain.init(settings={"forgex": {"radius_km": 150}}))
    rarerain.init()
    assert store.settings() == Settings().changed({"forgex": {"radius_km": 150}})
    with pytest.raises(rarerain.StoreError, match="already a store"):
        rarerain.init(settings={"forgex": {"radius_km": 100}})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[forgex]\nradius = 100", "forgex.radius is not a setting"),
        ("[forgex]\nradius_km = '100'", "forgex.radius_km must be a number"),
        ("[forgex]\nradius_km = nan", "forgex.radius_km must be from"),
        ("[lh_moments]\neta = true", "lh_moments.eta must be a whole number"),
        ("[estimates]\nreturn_periods = 100", "must be a list"),
        ("min_years = 30", "min_years is not a section"),
        ("[forgex\n", "line 1"),
    ],
)
def test_a_wrong_setting_is_named(store, text, message):
    write(store.settings_path, text)
    with pytest.raises(rarerain.ArgumentError, match=f"rarerain.toml: .*{message}"):
        rarerain.connect()
