"""Gridded storms on a simulated radar archive: the exact sum beside sampling, and how cataloguing grows with years."""

from collections.abc import Iterator

import numba
import numpy as np
import pandas as pd

import rarerain
from benchmarks.harness import Figure, in_turns, peak_gigabytes, ratio, require_same, seconds
from benchmarks.networks import new_folder
from rarerain._estimation.catchments import outline_of
from rarerain._readers.rain_grids import RainGrids
from rarerain._statistics.transposition.fields import Footprint
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from tests.storm_truths import showery_grid, write_grid

CELLS, HOURS, YEARS, PROBABILITY, ERROR = 80, 24, 20, 1e-4, 0.02
AXIS = (np.arange(CELLS) - CELLS / 2) * 0.036
DRAWS = 2_000_000


@numba.njit
def sampled_depths(storms, weights, draws, random):
    """As RainyDay does: draw a storm and a placing, and find its wettest 24 hours over the catchment."""
    depths, hourly = np.zeros(draws), np.zeros(storms.shape[3])
    for draw in range(draws):
        storm = random.integers(0, len(storms))
        row, column = random.integers(0, CELLS - weights.shape[0] + 1), random.integers(0, CELLS - weights.shape[1] + 1)
        hourly[:] = 0
        for (down, across), weight in np.ndenumerate(weights):
            if weight:
                for hour in range(len(hourly)):
                    hourly[hour] += weight * storms[storm, row + down, column + across, hour]
        total = 0.0
        for hour in range(len(hourly)):
            total += hourly[hour] - (hourly[hour - HOURS] if hour >= HOURS else 0)
            depths[draw] = max(depths[draw], total)
    return depths


def fields_of(archive, starts) -> np.ndarray:
    """Two days round each storm's wettest window, with time last, which suits the sampler best."""
    fields = []
    for start in starts:
        first = min(max((start - pd.Timestamp("2001-01-01")) // pd.Timedelta("1h") - 12, 0), 8766 * YEARS - 48)
        fields.append(archive.read(first, first + 48, (slice(None), slice(None))).transpose(1, 2, 0))
    return np.array(fields, np.float32, order="C")


def run() -> Iterator[Figure]:
    folder, store, random = new_folder(), new_folder(), np.random.default_rng(0)
    folder.mkdir(exist_ok=True)
    files = [
        write_grid(folder / f"{year:02}.nc", showery_grid(random, 8766, CELLS), AXIS, AXIS, first_step=8766 * year)
        for year in range(YEARS)
    ]
    rarerain.add_catchment("dam", circle=(0, 0, 15), store=store)
    peaks = []

    def build(years: int) -> float:
        words = "storms", "build", "radar", *files[:years], "--catchment", "dam", "--store", store
        return seconds(lambda: peaks.append(peak_gigabytes(*words)))

    short, long = in_turns(lambda: build(YEARS // 10), lambda: build(YEARS), rounds=2)
    yield ratio(
        f"Cataloguing {YEARS} years of hourly grids, against {YEARS // 10}", long, short, "times as long", at_most=12
    )
    yield Figure("Its memory", peaks[1::2], "GB", at_most=2, detail=f"against {peaks[0]:.3g} GB")

    rarerain.fit_storm_model("radar", "radar", centres="uniform", store=store)
    starts = [pd.Timestamp(name) for (name,) in rarerain.connect(store).sql("select storm_id from storms").fetchall()]
    storms, outline = fields_of(RainGrids(files, None, None), starts), outline_of(open_snapshot(Store.at(store)), "dam")
    weights = Footprint.of(outline, *np.meshgrid(AXIS, AXIS, indexing="ij")).weights
    per_year, query = len(storms) / YEARS, "select catchment_sst_depth('dam', ?, 'radar')"
    [(common_mm,)] = rarerain.connect(store).execute(query, [0.01]).fetchall()
    sampled = per_year * np.mean(sampled_depths(storms, weights, DRAWS, random) >= common_mm)
    require_same("a depth that sampling can reach", -np.expm1(-sampled) / 0.01, 1, 0.05)

    def exact() -> float:
        connection = rarerain.connect(store)  # A new one reads and sorts the placings again.
        return seconds(lambda: connection.execute(query, [PROBABILITY]).fetchall())

    ours, some = in_turns(exact, lambda: seconds(lambda: sampled_depths(storms, weights, DRAWS, random)))
    needed = per_year / PROBABILITY / ERROR**2
    yield ratio(
        "The exact depth at 1 in 10,000, against sampling to 2%",
        some * needed / DRAWS,
        ours,
        "times faster",
        at_least=100,
    )
