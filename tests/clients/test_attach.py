"""A store on the user's own connection. Expected values are those of `rarerain.connect` on the same store."""

import gc
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

import rarerain
from tests.support import alike, maxima_frame, one

DEPTH = "design_depth(42.65, -73.75, 24, 100)"


@pytest.mark.slow
def test_every_table_and_example_is_the_same_beside_the_users_own_tables_of_every_name(example_store):
    own, users = rarerain.connect(example_store), duckdb.connect()
    tables = [name for (name,) in own.sql("show tables").fetchall()]
    for name in tables:
        users.execute(f"create temp table {name} as select 'mine' as whose")
    rarerain.attach(users, example_store)
    for name in tables:
        digest = "select count(*), sum(hash(held)) from {} as held"
        assert users.sql(digest.format(f"rarerain.{name}")).fetchall() == own.sql(digest.format(name)).fetchall(), name
        assert one(users, f"from {name}") == "mine"
    for call in ("yearly_characteristics()", "tail_shift()", "estimate_replay(42.65, -73.75, 1, 2)", "check_records()"):
        assert one(users, f"select count(*) from {call}") == one(own, f"select count(*) from {call}"), call
    asked = f"select {DEPTH}, site_depth('SIM00001', 3, 75), (select count(*) from rarerain_functions())"
    assert users.sql(asked).fetchall() == alike(own.sql(asked).fetchall())


def test_nothing_of_the_users_is_hidden_or_written(simulated_store, analyst):
    duckdb.connect("own.duckdb").execute("create table gauges as select 7; create macro growth_factor(x) as -x").close()
    with rarerain.attach(duckdb.connect("own.duckdb", read_only=True), simulated_store) as users:
        assert (one(users, "from gauges"), one(users, "select growth_factor(1)")) == (7, -1)
        assert one(users, f"select {DEPTH}") == pytest.approx(one(analyst, f"select {DEPTH}"))
    with rarerain.attach(duckdb.connect("own.duckdb"), simulated_store) as users:
        users.execute(f"create table depths as select {DEPTH}")
        with pytest.raises(duckdb.Error):
            users.execute("delete from rarerain.gauges")
    assert duckdb.connect("own.duckdb").sql("show tables").fetchall() == [("depths",), ("gauges",)]


@pytest.mark.slow
def test_two_stores_keep_their_own_answers(simulated, simulated_store, analyst):
    rarerain.load(simulated.gauges, simulated.annual_maxima.to_pandas().eval("depth_mm = 1.5 * depth_mm"), store="wet")
    users = rarerain.attach(rarerain.attach(duckdb.connect(), simulated_store, "dry"), "wet", "Wet")
    dry, wet = one(analyst, f"select {DEPTH}"), one(rarerain.connect("wet"), f"select {DEPTH}")
    assert one(users, f"select [{DEPTH}, dry.{DEPTH}, wet.{DEPTH}]") == pytest.approx([dry, dry, wet])
    for name, message in (("memory", "has a database or schema called memory"), ("a b", "name must be a letter")):
        with pytest.raises(rarerain.ArgumentError, match=message):
            rarerain.attach(users, "wet", name)


@pytest.mark.slow
def test_queries_during_refits_and_attaching_again_never_mix_snapshots(simulated_store):
    store, users = shutil.copytree(simulated_store, "store"), duckdb.connect()
    rarerain.attach(users, store)
    asked = """
        select depth_mm, rarerain.design_depth(latitude, longitude, 24, 100) from rarerain.design_rainfall
        where site_id = 'SIM00001' and duration_hours = 24 and return_period = 100
    """

    def write():
        for depth_mm in (200, 260):
            rarerain.load(maxima_frame(("SIM00001", 2019, 24, depth_mm)), store=store)
            rarerain.refit(store)
            rarerain.attach(users, store)

    with ThreadPoolExecutor(1) as pool, users.cursor() as reader:
        seen, writing = reader.execute(asked).fetchall(), pool.submit(write)
        while not writing.done():
            seen += reader.execute(asked).fetchall()
        writing.result()
        seen += reader.execute(asked).fetchall()
    assert all(stored == pytest.approx(live) for stored, live in seen)
    assert seen[0] != seen[-1]
    assert one(users, "select count(*) from duckdb_databases() where database_name like '_rarerain%'") == 1


@pytest.mark.slow
def test_connections_close_in_any_order(simulated_store, analyst):
    """In a process of its own, since the fault would be a crash."""
    program = f"""
import duckdb, gc, itertools, rarerain, sys
for order in itertools.permutations(range(2)):
    first = rarerain.attach(duckdb.connect("own.duckdb"), sys.argv[1])
    both = [first, rarerain.attach(duckdb.connect("own.duckdb"), sys.argv[1])]
    del first
    both[order[0]].close()
    both[order[0]] = None
    gc.collect()
    print(both[order[1]].execute("select rarerain.{DEPTH}").fetchall()[0][0])
    both[order[1]].close()
"""
    printed = subprocess.check_output([sys.executable, "-c", program, simulated_store], text=True)
    assert list(map(float, printed.split())) == pytest.approx([one(analyst, f"select {DEPTH}")] * 2)


def test_a_cursor_that_outlives_its_connection_still_reads_the_readings(example_store):
    cursor = rarerain.connect(example_store).cursor()
    gc.collect()
    assert one(cursor, "select from_peaks from ddf_table(42.65, -73.75, null, null, [24], ['2EY'])") is True
