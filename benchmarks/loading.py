"""Loading three million daily readings and deriving their maxima."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import duckdb

import rarerain
from benchmarks.harness import Figure, in_turns, peak_gigabytes, ratio, seconds
from benchmarks.networks import DATA, new_folder

SIMULATED = """
select 'SIM' || gauge as gauge_id, date '1990-10-01' + day::integer as date,
    if(hash(gauge, day) % 3 = 0, round(-12 * ln((hash(day, gauge) % 9999 + 1) / 10000), 1), 0) as depth_mm
from range(283) as gauges(gauge), range(10746) as days(day)
order by all
"""


def saved(query: str) -> Path:
    path = new_folder() / "daily.csv.gz"
    duckdb.connect().sql(query).write_csv(str(path), compression="gzip")
    return path


def load_seconds(path: Path, rows: int, **options: object) -> float:
    store, reports = new_folder(), []
    taken = seconds(lambda: reports.extend(rarerain.load(path, store=store, **options)))
    assert reports[0].rows_added == rows, "the two sides hold different rows"
    shutil.rmtree(store)
    return taken


def run() -> Iterator[Figure]:
    daily = DATA / "florida_daily" / "daily.csv.gz"
    if not daily.exists():
        print("(The Florida readings are absent, so simulated ones of that size stand in.)")
        daily = saved(SIMULATED)
    [(rows,)] = duckdb.connect().execute("select count(*) from read_csv(?)", [str(daily)]).fetchall()
    ours, plain = in_turns(
        lambda: load_seconds(daily, rows),
        lambda: seconds(lambda: duckdb.connect().execute("create table plain as from read_csv(?)", [str(daily)])),
        rounds=3,
    )
    yield ratio("Loading Florida, against DuckDB's create table", ours, plain, "times as long", at_most=13.5)
    tenfold = saved(
        " union all ".join(f"select * replace ('{copy}' || gauge_id as gauge_id) from '{daily}'" for copy in range(10))
    )
    gigabytes = []
    large, small = in_turns(
        lambda: seconds(lambda: gigabytes.append(peak_gigabytes("load", tenfold, "--store", new_folder()))),
        lambda: seconds(lambda: peak_gigabytes("load", daily, "--store", new_folder())),
        rounds=3,
    )
    yield ratio("Loading ten times the rows", large, small, "times as long", at_most=12)
    yield Figure("Loading ten times the rows, memory", gigabytes, "GB", at_most=2)
