"""The hierarchy of gauge networks focused on a place. A network is the first n of the nearest gauges."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel, outline_kernel, vector_kernel
from rarerain._statistics.forgex.netmax import (
    Netmax,
    netmax_series,
    position,
    raise_maxima,
    top_position,
    yearly_ne,
)
from rarerain._statistics.forgex.pool import MAX_SEGMENTS, Pool
from rarerain._statistics.forgex.spread import Spread, add_gauge, clear, move_to

POINTS_PER_SLICE = 20
_LEAST_GAIN = 0.2
_WIDEST_STEP = 2.0


@kernel
def pooled_sizes(pool: Pool, gauges: Ints) -> Ints:
    """Sizes of networks 1 to P: each the smallest with 20 pooled points in its own slice."""
    sizes = np.empty(MAX_SEGMENTS, np.int64)
    size = 0
    for j in range(MAX_SEGMENTS):
        points = taken = 0
        while taken < size or points < POINTS_PER_SLICE:
            if taken == len(gauges):
                return sizes[:j]
            points += pool.slice_ends[gauges[taken], j + 1] - pool.slice_ends[gauges[taken], j]
            taken += 1
        sizes[j] = size = taken
    return sizes


@outline_kernel
def expand_networks(pool: Pool, gauges: Ints, sizes: Ints, growing: Spread, widest: Spread) -> list[Netmax]:
    """Netmax series of networks 1 to L, given the sizes of the first P and two spreads to work in."""
    clear(growing)
    networks = []
    for size in sizes:
        while growing.size[0] < size:
            add_gauge(growing, pool, gauges[growing.size[0]])
        networks.append(netmax_series(pool, growing))

    move_to(widest, pool, gauges)
    largest = netmax_series(pool, widest)
    start = highest(networks[-1], 1)
    gain = highest(largest, 1) - start
    if gain >= _LEAST_GAIN:
        steps = math.ceil(gain / _WIDEST_STEP)
        for step in range(1, steps):
            _grow_until(growing, pool, gauges, start + gain * step / steps)
            networks.append(netmax_series(pool, growing))
        networks.append(largest)
    return networks


@kernel
def highest(network: Netmax, place_from_top: int) -> float:
    """The plotting position of the highest netmax point, the second highest, and so on."""
    return position(network.ne, len(network.ne) - place_from_top)


@kernel
def _grow_until(spread: Spread, pool: Pool, gauges: Ints, target: float) -> None:
    """Add gauges until the top netmax position first reaches `target`."""
    maxima, ne = np.full(pool.by_year.shape[1], -1.0), np.empty(len(spread.counts))
    raise_maxima(maxima, pool, gauges[: spread.size[0]])
    top_year = _top_year(maxima)
    for size in range(spread.size[0], len(gauges)):
        total_ne = yearly_ne(spread, pool.log_days, ne)
        if top_position(ne[top_year], total_ne - ne[top_year]) >= target:
            return
        gauge = gauges[size]
        add_gauge(spread, pool, gauge)
        if pool.ranked[gauge, pool.lengths[gauge] - 1] >= maxima[top_year]:
            raise_maxima(maxima, pool, gauges[size : size + 1])
            top_year = _top_year(maxima)


@vector_kernel
def _top_year(maxima: Floats) -> int:
    top_year, top = 0, -1.0
    for year in range(len(maxima)):
        if maxima[year] >= top:
            top_year, top = year, maxima[year]
    return top_year
