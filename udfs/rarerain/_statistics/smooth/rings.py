"""The gauges round a place, pooled in rings that overlap so that no gauge passes from one to the next with a jump."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel, vector_kernel
from rarerain._statistics.smooth.gauges import Ratios
from rarerain._statistics.spatial.fading import fade, faded
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, runs_near

EDGES_KM = (3.0, 20.0, 55.0, 140.0, 300.0, 600.0)
"""Each ring gives way to the next between two of these, and the last gives way to nothing."""
RINGS = len(EDGES_KM) - 1


class Rings(NamedTuple):
    """A row for each place. The first four have a column for each ring, and are sums over the gauges' `Ratios`."""

    worth: Floats
    share: Floats
    second: Floats
    third: Floats
    """These two are weighted by worth."""
    gauges: Floats
    station_years: Floats
    radius_km: Floats
    """These three leave out the outermost ring, which only sets the scene."""


@kernel
def pool_in_rings(gauges: Ratios, places: Floats) -> Rings:
    """Sum the gauges' ratios in each ring round each place, which is a unit vector. The method is our own.

    Each ring is the difference between two discs whose edges fade.
    """
    count = len(places)
    sums, totals = np.zeros((4, count, RINGS)), np.zeros((3, count))
    for row, place in enumerate(places):
        for ring in range(RINGS):
            inner, outer = EDGES_KM[ring] / EARTH_RADIUS_KM, EDGES_KM[ring + 1] / EARTH_RADIUS_KM
            for start, end in runs_near(gauges.locations.addresses, place, outer):
                for which, value in enumerate(_disc_sums(gauges, place, start, end, inner**2, outer**2)):
                    sums[which, row, ring] += value
                if ring == RINGS - 2:
                    _count(gauges, place, start, end, outer**2, totals[:, row])
        for ring in range(RINGS - 1, 0, -1):
            for which in range(4):
                sums[which, row, ring] -= sums[which, row, ring - 1]
        totals[2, row] = 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(totals[2, row]) / 2) + 1e-5
    return Rings(sums[0], sums[1], sums[2], sums[3], totals[0], totals[1], totals[2])


def parts_of_rings(gauges: Ratios, place: Floats) -> Floats:
    """Give each gauge's part of the worth of each ring round one place. Rows are in the order of the records."""
    chords, edges = ((gauges.locations.axes.T - place) ** 2).sum(axis=1), (np.array(EDGES_KM) / EARTH_RADIUS_KM) ** 2
    discs = np.column_stack([faded(chords, inner, outer) for inner, outer in pairwise(edges)])
    worth = np.diff(discs, prepend=0) * gauges.worth[:, None]
    return (worth / np.maximum(worth.sum(axis=0), 1e-12))[np.argsort(gauges.locations.order)]


@vector_kernel
def _disc_sums(
    gauges: Ratios, place: Floats, start: int, end: int, inner: float, outer: float
) -> tuple[float, float, float, float]:
    """Sum the worth, share and weighted ratios of a run of gauges, which fade out between two squared chords."""
    axes, x, y, z = gauges.locations.axes, place[0], place[1], place[2]
    worth = share = second = third = 0.0
    scale = 1 / (outer - inner)
    for i in range(np.uint64(start), np.uint64(end)):
        presence = fade(
            ((axes[0, i] - x) ** 2 + (axes[1, i] - y) ** 2 + (axes[2, i] - z) ** 2 - inner) * scale, 0.0, 1.0
        )
        weight = presence * gauges.worth[i]
        worth, share = worth + weight, share + presence * gauges.share[i]
        second, third = second + weight * gauges.second[i], third + weight * gauges.third[i]
    return worth, share, second, third


@vector_kernel
def _count(gauges: Ratios, place: Floats, start: int, end: int, outer: float, totals: Floats) -> None:
    """Add a run's gauges and station-years within a squared chord, and keep the largest such chord."""
    axes, x, y, z = gauges.locations.axes, place[0], place[1], place[2]
    count = years = 0.0
    farthest = np.float64(totals[2]).view(np.int64)  # Positive doubles order as their bits, whose maximum vectorises.
    for i in range(np.uint64(start), np.uint64(end)):
        chord = (axes[0, i] - x) ** 2 + (axes[1, i] - y) ** 2 + (axes[2, i] - z) ** 2
        inside = 1.0 if chord < outer else 0.0
        count, years = count + inside, years + inside * gauges.years[i]
        farthest = max(farthest, np.float64(inside * chord).view(np.int64))
    totals[0], totals[1], totals[2] = totals[0] + count, totals[1] + years, np.int64(farthest).view(np.float64)
