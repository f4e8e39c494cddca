"""The hierarchy of gauge networks focused on a place: the paper's "Expanding the network".

`gauges` is always all those in range, in order of distance. A network of size n is the first n of them.
"""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, outline_kernel, vector_kernel
from rarerain._statistics.forgex.netmax import Netmax, netmax_series, raise_maxima, yearly_ne
from rarerain._statistics.forgex.pool import MAX_SEGMENTS, NOT_REPORTED, Pool
from rarerain._statistics.forgex.positions import top_position, total
from rarerain._statistics.forgex.spread import Spread, add_gauge, clear, move_to

POINTS_PER_SLICE = 20

# In units of y, between the highest netmax points of two networks. Network L is used only if it gains this much
# on network P, and networks are inserted between them until no step is wider than this.
_LEAST_GAIN = 0.2
_WIDEST_STEP = 2.0


@kernel
def pooled_sizes(pool: Pool, gauges: Ints) -> Ints:
    """Sizes of networks 1 to P. Each is the smallest that holds the one before and has 20 points in its own slice."""
    sizes = np.empty(MAX_SEGMENTS, np.int64)
    previous_size = 0
    for y_slice in range(MAX_SEGMENTS):
        points = size = 0
        while size < previous_size or points < POINTS_PER_SLICE:
            if size == len(gauges):
                return sizes[:y_slice]
            points += pool.slice_ends[gauges[size], y_slice + 1] - pool.slice_ends[gauges[size], y_slice]
            size += 1
        sizes[y_slice] = previous_size = size
    return sizes


@outline_kernel
def expand_networks(pool: Pool, gauges: Ints, sizes: Ints, growing: Spread, widest: Spread) -> list[Netmax]:
    """Netmax series of networks 1 to L, given the sizes of the first P and two spreads to work in."""
    clear(growing)
    networks = []
    for size in sizes:
        _grow_to_size(growing, pool, gauges, size)
        networks.append(netmax_series(pool, growing))

    move_to(widest, pool, gauges)
    all_in_range = netmax_series(pool, widest)
    pooled_top_y = _highest_position(networks[-1].ne)
    gain = _highest_position(all_in_range.ne) - pooled_top_y
    if gain >= _LEAST_GAIN:
        steps = math.ceil(gain / _WIDEST_STEP)
        for step in range(1, steps):
            _grow_to_position(growing, pool, gauges, pooled_top_y + gain * step / steps)
            networks.append(netmax_series(pool, growing))
        networks.append(all_in_range)
    return networks


@outline_kernel
def _grow_to_size(spread: Spread, pool: Pool, gauges: Ints, size: int) -> None:
    """Add the next nearest gauges until the network has `size` of them."""
    while spread.size[0] < size:
        add_gauge(spread, pool, gauges[spread.size[0]])


@kernel
def _grow_to_position(spread: Spread, pool: Pool, gauges: Ints, target_y: float) -> None:
    """Add the next nearest gauges until the network's highest netmax plots at `target_y` or beyond.

    That position depends on the maxima only through the year of the highest. So they are brought up to date only
    for a gauge that equals or passes it.
    """
    maxima, ne = np.full(pool.by_year.shape[1], NOT_REPORTED), np.empty(len(spread.counts))
    raise_maxima(maxima, pool.by_year, gauges[: spread.size[0]])
    top_year = _year_of_highest(maxima)
    for size in range(spread.size[0], len(gauges)):
        effective_years = yearly_ne(spread, pool.log_days, ne)
        if top_position(ne[top_year], effective_years - ne[top_year]) >= target_y:
            return
        gauge = gauges[size]
        add_gauge(spread, pool, gauge)
        its_highest_x = pool.ranked[gauge, pool.lengths[gauge] - 1]
        if its_highest_x >= maxima[top_year]:
            raise_maxima(maxima, pool.by_year, gauges[size : size + 1])
            top_year = _year_of_highest(maxima)


@inline_kernel
def _highest_position(ne: Floats) -> float:
    """y of a network's highest netmax point, from Ne in order of the netmax."""
    return top_position(ne[-1], total(ne[:-1]))


@vector_kernel
def _year_of_highest(maxima: Floats) -> int:
    """The year of the highest netmax. In a tie it is the latest, which ranks highest."""
    top_year, top_x = 0, NOT_REPORTED
    for year in range(len(maxima)):
        if maxima[year] >= top_x:
            top_year, top_x = year, maxima[year]
    return top_year
