"""FORGEX at every gauge of a continent, in one SQL query on a new connection."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import rarerain
from benchmarks.harness import Figure, in_turns, peak_gigabytes, ratio, require_same, seconds
from benchmarks.networks import continent
from rarerain._estimation.archive import Archive
from rarerain._statistics.forgex.twin import Twin
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

QUERY = "select growth_factor(latitude, longitude, 24, 100) from gauges order by gauge_id"
MEDIANS = "select gauge_id, median(depth_mm) from annual_maxima group by gauge_id"
TWIN_TAKES_EVERY = 60


def query_seconds(sql: str, threads: int = 2, store: Path | None = None) -> float:
    """A new connection remembers no fits, and must read the records again."""
    connection = rarerain.connect(store or continent())
    connection.execute(f"set threads = {threads}")
    return seconds(lambda: connection.sql(sql).to_arrow_table())


def run() -> Iterator[Figure]:
    """Check the answers against the NumPy twin, then measure speed, the gain from a second thread, and memory."""
    connection = rarerain.connect(continent())
    ours = connection.execute(QUERY).fetchall()
    places = connection.execute("select latitude, longitude from gauges order by gauge_id").fetchall()
    twin, sample = Twin(Archive(open_snapshot(Store(continent()))).records(1440)), places[::TWIN_TAKES_EVERY]

    def twin_factors() -> list[np.ndarray]:
        """The twin's 100-year growth factors at the sampled gauges."""
        return [curve.growth_factors(np.array([100.0])) if (curve := twin.fit(*place)) else [None] for place in sample]

    require_same("growth factors", ours[::TWIN_TAKES_EVERY], twin_factors(), 1e-6)
    query, alone, twins, medians = in_turns(
        lambda: query_seconds(QUERY),
        lambda: query_seconds(QUERY, threads=1),
        lambda: seconds(twin_factors) * len(places) / len(sample),
        lambda: query_seconds(MEDIANS),
        rounds=9,
    )
    yield ratio("FORGEX at all gauges, against the NumPy twin", twins, query, "times faster", at_least=200)
    yield ratio("FORGEX at all gauges, against DuckDB's median", query, medians, "times slower", at_most=150)
    require_same("one thread", rarerain.connect(continent()).execute(f"set threads = 1; {QUERY}").fetchall(), ours, 0)
    yield ratio("FORGEX on two threads, against one", alone, query, "times faster", at_least=1.7)
    yield Figure(
        "FORGEX at all gauges, memory",
        [peak_gigabytes("sql", QUERY, "--store", continent())],
        "GB",
        at_most=1,
    )
