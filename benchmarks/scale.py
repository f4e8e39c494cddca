"""How the work grows with the grid and with the network, and what one late gauge costs on a large grid."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import rarerain
from benchmarks.forgex import QUERY, query_seconds
from benchmarks.harness import Figure, in_turns, peak_gigabytes, ratio, require_same, seconds
from benchmarks.networks import continent, copy_of, new_folder
from benchmarks.refits import revision

BOX = "select min(latitude), min(longitude), max(latitude), max(longitude) from gauges"
# Copies of the network, turned round the globe and mirrored in the equator, so that none is in reach of another.
COPIES = "from {}, range(10) as copies(copy)"
GAUGES = (
    "select copy || gauge_id as gauge_id, latitude * (1 - 2 * (copy // 5)) as latitude, (longitude + 72 * copy + "
    "180) % 360 - 180 as longitude"
)
MAXIMA = "select copy || gauge_id as gauge_id, water_year, duration_hours, depth_mm"


def with_grid(points: int) -> Path:
    store = copy_of(continent())
    south, west, north, east = box = rarerain.connect(store).sql(BOX).fetchall()[0]
    rarerain.add_grid("grid", *box, spacing_degrees=((north - south) * (east - west) / points) ** 0.5, store=store)
    return store


def run() -> Iterator[Figure]:
    store, reports = with_grid(100_000), []
    rarerain.refit(store)

    def one_gauge() -> float:
        revised = revision(store)
        return seconds(lambda: (rarerain.load(revised, store=store), rarerain.refit(store)))

    revised, full = in_turns(
        one_gauge, lambda: seconds(lambda: reports.append(rarerain.refit(store, full=True))), rounds=3
    )
    assert not any(report.estimates_changed for report in reports), "a full refit differs from an incremental one"
    yield ratio(
        "Load, refit and publish one gauge, against a full refit of 100,000 points",
        full,
        revised,
        "times faster",
        at_least=10,
    )

    peaks, grids = [], [with_grid(100_000), with_grid(1_000_000)]
    small, large = (
        np.array([seconds(lambda grid=grid: peaks.append(peak_gigabytes("refit", "--store", grid)))]) for grid in grids
    )
    yield ratio("A refit of 1,000,000 points, against 100,000", large, small, "times as long", at_most=11)
    yield Figure("Its memory", peaks[1:], "GB", at_most=4)

    connection, wide = rarerain.connect(continent()), new_folder()
    tables = (
        connection.sql(f"{columns} {COPIES.format(table)}").to_arrow_table()
        for columns, table in ((GAUGES, "gauges"), (MAXIMA, "annual_maxima"))
    )
    rarerain.load(*tables, store=wide)
    original = connection.sql(QUERY).fetchall()
    require_same("a copy of the network", rarerain.connect(wide).sql(QUERY).fetchall()[: len(original)], original, 1e-6)
    tenfold, once = in_turns(lambda: query_seconds(QUERY, store=wide), lambda: query_seconds(QUERY), rounds=3)
    yield ratio("FORGEX at ten times the gauges over ten times the area", tenfold, once, "times as long", at_most=12)
