"""The growth curve: straight segments on the Gumbel scale (equation 4), and their fit (function 5)."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel
from rarerain._statistics.forgex.dependence import Shift, shifted_position
from rarerain._statistics.forgex.netmax import Netmax
from rarerain._statistics.forgex.pool import EDGE_TOLERANCE, MAX_SEGMENTS, Pool
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.linear import solve_bounded

SMOOTHING = 0.05
LEAST_GRADIENT = 0.01


class Points(NamedTuple):
    """The points fitted. A pooled point has a gauge and its rank there; a netmax point has a year."""

    y: Floats
    x: Floats
    network: Ints
    gauge: Ints
    """-1 for a netmax point."""
    rank_or_year: Ints


@kernel
def segment_starts(unit_slices: int, reach: float) -> Floats:
    """The left end of each segment: P unit slices, then equal parts of the span up to `reach`."""
    end = MEDIAN_VARIATE + unit_slices - 1
    span = reach - end
    upper = min(math.ceil(span / 2), MAX_SEGMENTS - unit_slices) if span >= 1 else 0
    starts = np.empty(unit_slices + upper)
    for j in range(unit_slices):
        starts[j] = MEDIAN_VARIATE + (j - 1)
    for j in range(upper):
        starts[unit_slices + j] = end + span * j / upper
    return starts


@kernel
def select_points(
    pool: Pool, gauges: Ints, networks: list[Netmax], shifts: list[Shift], starts: Floats, with_netmax: bool
) -> Points:
    """Each segment's pooled points, then each network's netmax points from its own segment rightwards."""
    room = len(networks) * pool.by_year.shape[1]
    for j in range(len(starts)):
        slices_below = min(int(starts[j] - starts[0]), MAX_SEGMENTS)
        for gauge in gauges[: networks[min(j, len(networks) - 1)].size]:
            room += pool.lengths[gauge] - pool.slice_ends[gauge, slices_below]
    points = Points(
        np.empty(room),
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
    )
    count = 0
    for j in range(len(starts)):
        k = min(j, len(networks) - 1)
        end = starts[j + 1] if j + 1 < len(starts) else np.inf
        for gauge in gauges[: networks[k].size]:
            for rank in range(pool.lengths[gauge] - 1, -1, -1):
                y = pool.variates[gauge, rank]
                if y <= starts[j] + EDGE_TOLERANCE:
                    break
                if y <= end + EDGE_TOLERANCE:
                    count = _put(points, count, y, pool.ranked[gauge, rank], k + 1, gauge, rank)
    for k, network in enumerate(networks[: len(networks) * with_netmax]):
        for rank in range(len(network.x) - 1, -1, -1):
            y = shifted_position(network, shifts[k], rank)
            if y <= starts[min(k, len(starts) - 1)] + EDGE_TOLERANCE:
                break
            count = _put(points, count, y, network.x[rank], k + 1, -1, network.years[rank])
    return Points(
        points.y[:count],
        points.x[:count],
        points.network[:count],
        points.gauge[:count],
        points.rank_or_year[:count],
    )


@kernel
def fit_gradients(y: Floats, x: Floats, starts: Floats) -> Floats:
    """Minimise function 5, which is quadratic in the gradients, keeping each at 0.01 or more."""
    count = len(starts)
    normal, right, runs = np.zeros((count, count)), np.zeros(count), np.empty(count)
    for point in range(len(y)):
        for j in range(count):
            runs[j] = _run(y[point], starts, j)
        for j in range(count):
            right[j] += runs[j] * (x[point] - 1)
            for k in range(count):
                normal[j, k] += runs[j] * runs[k]
    penalty = SMOOTHING * len(y) / (count - 1)
    for j in range(1, count):
        normal[j, j] += penalty
        normal[j - 1, j - 1] += penalty
        normal[j, j - 1] -= penalty
        normal[j - 1, j] -= penalty
    return solve_bounded(normal, right, LEAST_GRADIENT)


@kernel
def growth_factor(y: float, starts: Floats, gradients: Floats) -> float:
    """Equation 4, with the first and last segments extended."""
    growth = 1.0
    for j in range(len(starts)):
        growth += gradients[j] * _run(y, starts, j)
    return growth


@inline_kernel
def _run(y: float, starts: Floats, j: int) -> float:
    """How far the way from the median to y runs within segment j."""
    if j == 0:
        return min(y - MEDIAN_VARIATE, 0.0)
    end = starts[j + 1] if j + 1 < len(starts) else np.inf
    return max(min(y, end) - starts[j], 0.0)


@inline_kernel
def _put(points: Points, at: int, y: float, x: float, network: int, gauge: int, rank_or_year: int) -> int:
    points.y[at], points.x[at] = y, x
    points.network[at], points.gauge[at], points.rank_or_year[at] = network, gauge, rank_or_year
    return at + 1
