"""How many of a network's gauges reported in each year, and how far apart they were.

Summing distances over all pairs is the costliest step of FORGEX. Neighbouring places share most of their
gauges, so a `Spread` is moved from one network to the next by adding and removing gauges. The sums are
exact (see `sphere.STEPS_PER_KM`), so the route taken cannot change a result.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import padded
from rarerain._statistics.forgex.pool import Pool
from rarerain._statistics.spatial.sphere import distances_km


class Spread(NamedTuple):
    size: Ints
    """One element: the number of members."""
    members: Ints
    axes: Floats
    reported: Ints
    counts: Floats
    pair_sums_km: Floats
    scratch_km: Floats


@kernel
def empty_spread(pool: Pool) -> Spread:
    gauges, years = pool.by_year.shape
    return Spread(
        np.zeros(1, np.int64),
        np.empty(gauges, np.int64),
        np.empty((3, gauges)),
        np.zeros((pool.reported.shape[1], padded(gauges)), np.int64),
        np.zeros(padded(years)),
        np.zeros(padded(years)),
        np.empty(padded(gauges)),
    )


@kernel
def clear(spread: Spread) -> None:
    spread.size[0] = 0
    spread.counts.fill(0.0)
    spread.pair_sums_km.fill(0.0)


@vector_kernel
def add_gauge(spread: Spread, pool: Pool, gauge: int) -> None:
    _count_pairs(spread, pool, gauge, 1.0)
    _seat(spread, pool, gauge, spread.size[0])
    spread.size[0] += 1


@kernel
def move_to(spread: Spread, pool: Pool, gauges: Ints) -> None:
    """Make `gauges` the members."""
    wanted = np.zeros(len(pool.lengths), np.bool_)
    for gauge in gauges:
        wanted[gauge] = True
    staying = 0
    for slot in range(spread.size[0]):
        staying += wanted[spread.members[slot]]
    if 10 * staying < 7 * spread.size[0]:  # Starting again is then cheaper than removing the rest.
        clear(spread)
    for slot in range(spread.size[0] - 1, -1, -1):
        member = spread.members[slot]
        if not wanted[member]:
            _remove_slot(spread, pool, slot)
        wanted[member] = False
    for gauge in gauges:
        if wanted[gauge]:
            add_gauge(spread, pool, gauge)


@inline_kernel
def nominal_area_km2(count: float, pair_sum_km: float) -> float:
    """AREA in equation 6: 2.5 times the squared mean distance between gauges."""
    return 2.5 * (2 * pair_sum_km / max(count * (count - 1), 1.0)) ** 2


@vector_kernel
def _remove_slot(spread: Spread, pool: Pool, slot: int) -> None:
    gauge, last = spread.members[slot], spread.size[0] - 1
    _seat(spread, pool, spread.members[last], slot)
    spread.size[0] = last
    _count_pairs(spread, pool, gauge, -1.0)


@inline_kernel
def _seat(spread: Spread, pool: Pool, gauge: int, slot: int) -> None:
    spread.members[slot] = gauge
    for axis in range(3):
        spread.axes[axis, slot] = pool.locations.vectors[gauge, axis]
    for word in range(len(spread.reported)):
        spread.reported[word, slot] = pool.reported[gauge, word]


@inline_kernel
def _count_pairs(spread: Spread, pool: Pool, gauge: int, sign: float) -> None:
    """Add or take away a gauge that is not a member, with its pairs, in each year that it reported."""
    size, distances = spread.size[0], spread.scratch_km
    distances_km(pool.locations.vectors[gauge], spread.axes, size, distances)
    for slot in range(size, padded(size)):
        distances[slot] = 0.0
    for word in range(len(spread.reported)):
        years = pool.reported[gauge, word]
        while years:
            for total_km in _sum_first_four(distances[: padded(size)], spread.reported[word], years):
                if years:
                    year = 64 * word + _first(years)
                    spread.counts[year] += sign
                    spread.pair_sums_km[year] += sign * total_km
                    years = _without_first(years)


@vector_kernel
def _sum_first_four(distances: Floats, reported: Ints, years: int) -> tuple[float, float, float, float]:
    """Sums over the members that reported in each of the first four `years`. One pass is bound by its reads."""
    from_b = _without_first(years)
    from_c = _without_first(from_b)
    from_d = _without_first(from_c)
    a, b, c, d = years ^ from_b, from_b ^ from_c, from_c ^ from_d, from_d ^ _without_first(from_d)
    sum_a = sum_b = sum_c = sum_d = 0.0
    for slot in range(len(distances)):
        distance, theirs = distances[slot], reported[slot]
        sum_a += distance if theirs & a else 0.0
        sum_b += distance if theirs & b else 0.0
        sum_c += distance if theirs & c else 0.0
        sum_d += distance if theirs & d else 0.0
    return sum_a, sum_b, sum_c, sum_d


@inline_kernel
def _without_first(years: int) -> int:
    return years & (years - 1)


@inline_kernel
def _first(years: int) -> int:
    return math.frexp(float(years ^ _without_first(years)))[1] - 1
