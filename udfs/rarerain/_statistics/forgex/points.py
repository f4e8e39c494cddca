"""The points to which a growth curve is fitted: pooled maxima, and shifted netmax values (the paper's figure 2)."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, outline_kernel
from rarerain._statistics.forgex.dependence import Shift, shifted_position
from rarerain._statistics.forgex.netmax import Netmax
from rarerain._statistics.forgex.pool import EDGE_TOLERANCE, MAX_SEGMENTS, Pool

NO_GAUGE = -1


class Points(NamedTuple):
    """The points fitted. A pooled point has a gauge and its rank there; a netmax point has a year."""

    y: Floats
    x: Floats
    network: Ints
    """Counted from 1."""
    gauge: Ints
    """`NO_GAUGE` for a netmax point."""
    rank_or_year: Ints


@outline_kernel
def select_points(
    pool: Pool, gauges: Ints, networks: list[Netmax], shifts: list[Shift], starts: Floats, with_netmax: bool
) -> Points:
    """Pooled points and then netmax points, for segments whose left ends are at the variates `starts`."""
    points = _room_for_points(pool, gauges, networks, starts)
    count = _add_pooled_points(points, pool, gauges, networks, starts)
    if with_netmax:
        count = _add_netmax_points(points, count, networks, shifts, starts)
    return _first_points(points, count)


@kernel
def _add_pooled_points(points: Points, pool: Pool, gauges: Ints, networks: list[Netmax], starts: Floats) -> int:
    """Write the maxima that plot in segment j at the gauges of network min(j, L), and return their number."""
    count = 0
    for segment in range(len(starts)):
        network = min(segment, len(networks) - 1)
        end = starts[segment + 1] if segment + 1 < len(starts) else np.inf
        for gauge in gauges[: networks[network].size]:
            for rank in range(pool.lengths[gauge] - 1, -1, -1):
                y = pool.variates[gauge, rank]
                if y <= starts[segment] + EDGE_TOLERANCE:
                    break
                if y <= end + EDGE_TOLERANCE:
                    _write_point(points, count, y, pool.ranked[gauge, rank], network, gauge, rank)
                    count += 1
    return count


@kernel
def _add_netmax_points(points: Points, count: int, networks: list[Netmax], shifts: list[Shift], starts: Floats) -> int:
    """After `count` points, write each network's netmax points from its own segment rightwards. Return the total."""
    for network, series in enumerate(networks):
        own_segment = min(network, len(starts) - 1)
        for rank in range(len(series.x) - 1, -1, -1):
            y = shifted_position(series, shifts[network], rank)
            if y <= starts[own_segment] + EDGE_TOLERANCE:
                break
            _write_point(points, count, y, series.x[rank], network, NO_GAUGE, series.years[rank])
            count += 1
    return count


@kernel
def _room_for_points(pool: Pool, gauges: Ints, networks: list[Netmax], starts: Floats) -> Points:
    """Empty arrays that would hold every netmax, and for each segment its network's maxima from its slice upwards."""
    room = len(networks) * pool.by_year.shape[1]
    for segment in range(len(starts)):
        slices_below = min(int(starts[segment] - starts[0]), MAX_SEGMENTS)
        for gauge in gauges[: networks[min(segment, len(networks) - 1)].size]:
            room += pool.lengths[gauge] - pool.slice_ends[gauge, slices_below]
    return Points(
        np.empty(room), np.empty(room), np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    )


@inline_kernel
def _write_point(points: Points, row: int, y: float, x: float, network: int, gauge: int, rank_or_year: int) -> None:
    """Fill one row of the points. `network` counts from 0."""
    points.y[row], points.x[row] = y, x
    points.network[row], points.gauge[row], points.rank_or_year[row] = network + 1, gauge, rank_or_year


@kernel
def _first_points(points: Points, count: int) -> Points:
    """The rows that were filled."""
    y, x, network, gauge, rank_or_year = points
    return Points(y[:count], x[:count], network[:count], gauge[:count], rank_or_year[:count])
