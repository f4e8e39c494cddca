"""How many of a network's gauges reported in each year, and how far apart they were: N and AREA in equation 6.

Summing distances over all pairs is the costliest step of FORGEX. Neighbouring places share most of their
gauges, so a `Spread` is moved from one network to the next by adding and removing gauges. The sums are
exact (see `sphere.STEPS_PER_KM`), so the route taken cannot change a result.
"""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import padded
from rarerain._statistics.forgex.pool import Pool
from rarerain._statistics.forgex.year_sets import YEARS_PER_BLOCK, only_year, split_earliest
from rarerain._statistics.spatial.sphere import distances_km

# If a smaller share of the members is staying, starting again is cheaper than removing the rest.
_LEAST_SHARE_STAYING = 0.7


class Spread(NamedTuple):
    """A network that can be changed in place. Its members fill the first slots, in no particular order."""

    size: Ints
    """One element: the number of members."""
    members: Ints
    """The gauge in each slot."""
    axes: Floats
    """The unit vector of each slot's gauge, by axis and slot."""
    reported: Ints
    """The set of years in which it has a maximum, by block of years and slot."""
    counts: Floats
    """N in each year."""
    pair_sums_km: Floats
    """In each year, the sum of the distances between all pairs of the members that reported."""
    scratch_km: Floats


@kernel
def empty_spread(pool: Pool) -> Spread:
    """A network of no gauges, with room for the whole pool."""
    gauges, years = pool.by_year.shape
    return Spread(
        size=np.zeros(1, np.int64),
        members=np.empty(gauges, np.int64),
        axes=np.empty((3, gauges)),
        reported=np.zeros((pool.reported.shape[1], padded(gauges)), np.int64),
        counts=np.zeros(padded(years)),
        pair_sums_km=np.zeros(padded(years)),
        scratch_km=np.empty(padded(gauges)),
    )


@vector_kernel
def clear(spread: Spread) -> None:
    """Remove every member."""
    spread.size[0] = 0
    for year in range(len(spread.counts)):
        spread.counts[year] = spread.pair_sums_km[year] = 0.0


@vector_kernel
def add_gauge(spread: Spread, pool: Pool, gauge: int) -> None:
    """Make a gauge a member."""
    _count_pairs(spread, pool, gauge, 1.0)
    _fill_slot(spread, pool, gauge, spread.size[0])
    spread.size[0] += 1


@kernel
def move_to(spread: Spread, pool: Pool, gauges: Ints) -> None:
    """Make `gauges` the members: remove those that are not among them, then add those that are missing."""
    wanted = np.zeros(len(pool.lengths), np.bool_)
    for gauge in gauges:
        wanted[gauge] = True
    staying = 0
    for slot in range(spread.size[0]):
        staying += wanted[spread.members[slot]]
    if staying < _LEAST_SHARE_STAYING * spread.size[0]:
        clear(spread)
    for slot in range(spread.size[0] - 1, -1, -1):
        if wanted[spread.members[slot]]:
            wanted[spread.members[slot]] = False  # It need not be added.
        else:
            _remove_member(spread, pool, slot)
    for gauge in gauges:
        if wanted[gauge]:
            add_gauge(spread, pool, gauge)


@inline_kernel
def nominal_area_km2(count: float, pair_sum_km: float) -> float:
    """AREA in equation 6: 2.5 times the squared mean distance between gauges (our reading), or 0 without a pair."""
    pairs = max(count * (count - 1) / 2, 1.0)
    return 2.5 * (pair_sum_km / pairs) ** 2


@vector_kernel
def _remove_member(spread: Spread, pool: Pool, slot: int) -> None:
    """Take out the gauge in a slot, and move the last member into the gap."""
    gauge, last = spread.members[slot], spread.size[0] - 1
    _fill_slot(spread, pool, spread.members[last], slot)
    spread.size[0] = last
    _count_pairs(spread, pool, gauge, -1.0)


@inline_kernel
def _fill_slot(spread: Spread, pool: Pool, gauge: int, slot: int) -> None:
    """Copy a gauge's position and its years to a slot, so that loops over members read memory in order."""
    spread.members[slot] = gauge
    for axis in range(3):
        spread.axes[axis, slot] = pool.locations.vectors[gauge, axis]
    for block in range(len(spread.reported)):
        spread.reported[block, slot] = pool.reported[gauge, block]


@inline_kernel
def _count_pairs(spread: Spread, pool: Pool, gauge: int, sign: float) -> None:
    """In each year that a non-member reported, add (`sign` 1) or subtract (-1) it and its distances to the members."""
    to_members_km = spread.scratch_km[: padded(spread.size[0])]
    _measure_to_members(spread, pool.locations.vectors[gauge], to_members_km)
    for block in range(len(spread.reported)):
        years_left = pool.reported[gauge, block]
        while years_left:
            for sum_km in _sum_in_earliest_four_km(to_members_km, spread.reported[block], years_left):
                earliest, years_left = split_earliest(years_left)
                if earliest:
                    year = block * YEARS_PER_BLOCK + only_year(earliest)
                    spread.counts[year] += sign
                    spread.pair_sums_km[year] += sign * sum_km


@inline_kernel
def _measure_to_members(spread: Spread, place: Floats, to_members_km: Floats) -> None:
    """Write the distance from a place to each slot's gauge. Empty slots get 0, and so add nothing to a sum."""
    distances_km(place, spread.axes, spread.size[0], to_members_km)
    for slot in range(spread.size[0], len(to_members_km)):
        to_members_km[slot] = 0.0


@vector_kernel
def _sum_in_earliest_four_km(to_members_km: Floats, reported: Ints, years: int) -> tuple[float, float, float, float]:
    """For each of the earliest four of a set of years, the sum of the distances to the members that reported in it.

    Reading the distances once for four years is faster than reading them again for each.
    """
    first, years = split_earliest(years)
    second, years = split_earliest(years)
    third, years = split_earliest(years)
    fourth, years = split_earliest(years)
    first_km = second_km = third_km = fourth_km = 0.0
    for slot in range(len(to_members_km)):
        distance_km, its_years = to_members_km[slot], reported[slot]
        first_km += distance_km if its_years & first else 0.0
        second_km += distance_km if its_years & second else 0.0
        third_km += distance_km if its_years & third else 0.0
        fourth_km += distance_km if its_years & fourth else 0.0
    return first_km, second_km, third_km, fourth_km
