"""Feeds that are changed in part equal those written whole, as DuckDB, PyArrow and pandas read them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

import rarerain
from rarerain._automation import tasks
from rarerain._refit.feeds import FEEDS, database, feed_query, parts
from rarerain._refit.feeds.editions import read_editions
from tests.support import configure, maxima_frame, one, query, write

pytestmark = pytest.mark.slow


@pytest.fixture
def store(store, monkeypatch):
    monkeypatch.setattr(parts, "_ROWS_IN_A_TILE", 30)
    monkeypatch.setattr(database, "_LARGEST_PATCH_SHARE", 1)
    shutil.rmtree(store.feeds)
    rarerain.refit()
    return store


def revise(depth, gauge="SIM00001"):
    rarerain.load(maxima_frame((gauge, 2015, 24, depth)))
    return rarerain.refit()


def assert_feeds_agree_with_the_snapshot(store):
    def in_order(frame):
        return frame.sort_values(list(frame)[:8]).reset_index(drop=True)

    connection = rarerain.connect()
    connection.execute(f"attach '{shutil.copy(store.feeds / 'rarerain.duckdb', f'{store.current()}.duckdb')}' as fed")
    sources = {name: feed_query(name) for name in FEEDS}
    for name, source in (sources | {"sites": "from sites", "internal.pieces": "from snapshot.internal.pieces"}).items():
        copies = [f"fed.{name}"] * (name != "freshness") + [f"'{store.feeds / name}.parquet'"] * (name in FEEDS)
        for copy in copies:
            differences = f"(from {copy} except all from ({source})) union all (from ({source}) except all from {copy})"
            assert not one(connection, f"select count(*) from ({differences})"), copy
    for name in ("design_rainfall", "changes"):
        csv, parquet = (
            pd.read_csv(store.feeds / f"{name}.csv"),
            pq.read_table(store.feeds / f"{name}.parquet").to_pandas(),
        )
        numbers = [column for column in parquet if parquet[column].dtype == float]
        pd.testing.assert_frame_equal(in_order(csv[numbers].astype(float)), in_order(parquet[numbers]))
    assert rarerain.verify() == []


def test_through_revisions_moves_and_retirements(store):
    def site(latitude):
        return rarerain.load(write("site.csv", f"site_id,latitude,longitude\ndam,{latitude},-73.7\n"))[0].load_id

    patches = []
    for change in (
        lambda: revise(200),
        lambda: rarerain.load(maxima_frame(("NEW", 2015, 24, 50)).assign(latitude=42.0, longitude=-73.0)),
        lambda: site(42.6),
        lambda: site(38.0),
        lambda: rarerain.withdraw(*[load for (load,) in query("select load_id from loads where kind = 'sites'")]),
        lambda: rarerain.add_catchment("basin", circle=(42.6, -73.7, 10)),
        lambda: [revise(depth, "SIM00090") for depth in range(200, 208)],
        lambda: configure(refit={"gauges_are_sites": False}),
    ):
        change()
        rarerain.refit()
        assert_feeds_agree_with_the_snapshot(store)
        patches.append(read_editions(store.feeds)["rarerain.duckdb"][0].patches)
    assert max(patches) > 10


def test_only_the_parts_in_reach_are_written_and_duckdb_1_reads_the_result(store, monkeypatch):
    cuts, cut = [], parts.cut
    monkeypatch.setattr(parts, "cut", lambda *given: (cuts.append((given[1], made := cut(*given))), made)[1])
    revise(200)
    written = [text is not None for text in dict(cuts)["design_rainfall"].queries.values()]
    assert 0 < sum(written) < len(written) / 2
    sql = f"select count(depth_mm), max(depth_mm) from '{store.feeds}/design_rainfall.parquet' where latitude > 41"
    python = os.environ.get("RARERAIN_OLD_DUCKDB_PYTHON", sys.executable)
    read = subprocess.check_output([python, "-c", f"import duckdb; print(duckdb.sql({sql!r}).fetchall())"], text=True)
    expected = rarerain.connect().sql("select count(depth_mm), max(depth_mm) from design_rainfall where latitude > 41")
    assert read.strip() == str(expected.fetchall())


def test_a_feed_that_was_edited_is_not_built_on(store):
    path = store.feeds / "design_rainfall.csv"
    path.write_text(path.read_text().replace("1", "2"))
    revise(200)
    assert_feeds_agree_with_the_snapshot(store)


def test_feeds_of_a_branch_that_was_rolled_back_are_not_built_on(store):
    earlier = store.current()
    revise(200)
    for path in (store.pointer_path, *(store.snapshot_path(at) for at in store.snapshot_numbers() if at > earlier)):
        path.unlink()
    revise(200, "SIM00090")
    assert_feeds_agree_with_the_snapshot(store)


def test_a_feed_held_open_as_by_excel_fails_no_refit_and_catches_up(store, monkeypatch, command):
    replace, path = Path.replace, store.feeds / "design_rainfall.csv"

    def as_on_windows(source, target):
        if Path(target) == path:
            raise PermissionError
        return replace(source, target)

    before = path.read_text()
    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", as_on_windows)
        revise(200), revise(200, "SIM00090")
        assert not tasks.catch_up(None, "")
    assert (path.read_text(), rarerain.verify()) == (before, [])
    assert json.loads((store.feeds / "manifest.json").read_text())["behind"] == [path.name]
    assert "design_rainfall-next.csv" in command("status").stdout
    assert (tasks.catch_up(None, ""), command("status").exit_code) == (True, 0)
    assert_feeds_agree_with_the_snapshot(store)


def test_a_macro_of_one_copy_never_answers_from_another(store):
    shutil.copy(store.feeds / "rarerain.duckdb", "old.duckdb")
    revise(300)
    client = duckdb.connect()
    client.execute(f"attach 'old.duckdb' as old; attach '{store.feeds}/rarerain.duckdb' as new (read_only); use new")
    assert one(client, "select new.site_depth('SIM00001', 24, 100)") > 0
    for call in (
        "site_depth('SIM00001', 24, 100)",
        "site_return_period('SIM00001', 24, 90)",
        "grid_depth(0, 0, 24, 2)",
    ):
        with pytest.raises(duckdb.CatalogException, match="use_this_database_first"):
            client.execute(f"select old.{call}")
