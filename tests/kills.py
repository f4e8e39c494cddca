"""Killing each step of the service at random moments. CI runs a few kills, and benchmarks/kills.py a thousand.

The records are simulated. Every value in a year's file is nearly the same, so half a load would show.
"""

import multiprocessing
import random
import signal
import zipfile
from collections import Counter
from pathlib import Path

import pandas as pd
import psycopg

import rarerain
from rarerain._arrivals.deciding import NotHeldError
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import sweep_inbox
from rarerain._refit.feeds import database, parts
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from tests.store.test_formats import summary
from tests.support import MAXIMA_HEADER, configure, write

STEPS = ("load", "approve", "refit", "export", "backup")
GAUGES, ESTIMATES, KILLS_A_STEP = 40, 80, 8


def step(name, root, url, file, begun=None):
    if begun:
        # So that a small store's feeds are changed in part too.
        parts._ROWS_IN_A_TILE, database._LARGEST_PATCH_SHARE = 8, 1
        begun.send(True)
    if name == "load":
        sweep_inbox(Store(root))
    elif name == "approve":
        try:
            rarerain.approve(file, store=root)
        except NotHeldError:
            return
    elif name == "refit":
        rarerain.refit(root)
    elif name == "export":
        rarerain.export_postgres(url, store=root)
    else:
        rarerain.backup(root.parent / "backup.zip", store=root)


def check_nothing_is_half_made(store, url, names):
    assert rarerain.verify(store.root) == []
    places = Counter(path.name for path in inbox_of(store).rglob("*.csv"))
    assert places == Counter(names), "each file is in one place"
    with open_snapshot(store).connection as connection:
        years = (
            "select count(*), count(distinct round(depth_mm, 1)) from annual_maxima "
            "where load_id > 2 group by water_year"
        )
        assert set(connection.sql(years).fetchall()) <= {(GAUGES, 1)}
        [(loads, files, loaded, approved)] = connection.sql(
            "select count(*), count(distinct file_name), count(*) filter (file_name like 'held%'), "
            "(select count(*) from arrival_decisions) from loads"
        ).fetchall()
        assert (loads, loaded) == (files, approved), "no file loads twice, or without its approval"
    for feed in (
        pd.read_csv(store.feeds / "design_rainfall.csv"),
        pd.read_parquet(store.feeds / "design_rainfall.parquet"),
    ):
        assert len(feed) == len(feed.drop_duplicates(["site_id", "return_period"])) == ESTIMATES
    with psycopg.connect(url) as exported:
        agrees = "max(refit_id) = (select max(refit_id) from rarerain.changes)"
        query = f"select count(*), {agrees} from rarerain.design_rainfall"
        assert exported.execute(query).fetchone() in [(ESTIMATES, True), (ESTIMATES, None)]
    with zipfile.ZipFile(store.root.parent / "backup.zip") as archive:
        assert archive.testzip() is None


def check_nothing_is_lost(store, url, names):
    with rarerain.connect(store.root) as connection, psycopg.connect(url) as exported:
        assert {name for (name,) in connection.sql("select file_name from loads where load_id > 2").fetchall()} == set(
            names
        )
        query = "select site_id, return_period, {} from {} order by 1, 2"
        fresh = connection.sql(
            query.format("design_depth(latitude, longitude, 24, return_period)", "design_rainfall")
        ).df()
        feeds = (f"'{store.feeds}/design_rainfall.{form}'" for form in ("csv", "parquet"))
        copies = [connection.sql(query.format("depth_mm", source)).fetchall() for source in ("design_rainfall", *feeds)]
        copies.append(exported.execute(query.format("depth_mm", "rarerain.design_rainfall")).fetchall())
    for copy in copies:
        pd.testing.assert_frame_equal(pd.DataFrame(copy, columns=fresh.columns), fresh, check_dtype=False, rtol=1e-9)
    assert not list(store.root.rglob("*partial*"))


def new_store(folder, url):
    network = rarerain.simulate_network(gauges=GAUGES, years=40, radius_km=300, durations_hours=[24], seed=5)
    root = rarerain.init(folder / "store", {"estimates": {"return_periods": [2, 100]}, "store": {"keep_snapshots": 2}})
    configure(root, inbox={"settle_seconds": 0, "hold_change_percent": 1e6})
    rarerain.load(network.gauges, network.annual_maxima, store=root)
    for name in ("refit", "export", "backup"):
        step(name, root, url, None)
    return Store(root)


def run_kills(folder: Path, url: str, kills: int, seed: int = 0) -> Counter:
    """Return the number of kills in each step. It raises AssertionError at the first harm."""
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["tests.kills", "rarerain._loading.moves", "rarerain._refit.shard"])
    store, chance, struck, names = new_store(folder, url), random.Random(seed), Counter(), []
    spans = dict.fromkeys(STEPS, 0.5)
    while struck.total() < kills:
        number = len(names) // 2
        # The second is an ordinary year in inches, which is held.
        for name, year, depth in (
            ("good", 2021 + number % 3, 50 + number / 10),
            ("held", 1900 + number, 2),
        ):
            rows = "".join(f"SIM{gauge:05d},{year},24,{depth + gauge / 1e4}\n" for gauge in range(1, GAUGES + 1))
            names.append(write(inbox_of(store) / f"{name}-{number}.csv", MAXIMA_HEADER + rows).name)
        for name in STEPS:
            for _ in range(KILLS_A_STEP):
                heard, begun = processes.Pipe(duplex=False)
                process = processes.Process(target=step, args=(name, store.root, url, names[-1], begun))
                process.start()
                assert heard.poll(120)
                process.join(chance.uniform(0, spans[name]))
                process.kill()
                process.join()
                assert process.exitcode in (0, -signal.SIGKILL)
                struck[name] += process.exitcode != 0
                check_nothing_is_half_made(store, url, names)
                if process.exitcode == 0:
                    break
            # The span follows the step's own length, so that kills fall all through it.
            spans[name] *= 0.85 if process.exitcode == 0 else 1.2
            step(name, store.root, url, names[-1])
        check_nothing_is_lost(store, url, names)
        [(held,)] = (
            open_snapshot(store)
            .connection.execute("select load_id from loads where file_name = ?", names[-1:])
            .fetchall()
        )
        if struck.total() < kills:
            rarerain.withdraw(held, store=store.root)
    assert summary(rarerain.restore(folder / "backup.zip", store=folder / "restored")) == summary(store.root)
    return struck
