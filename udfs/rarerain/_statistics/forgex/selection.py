"""Networks that respect the climate: ellipses, and gauges of one group (Reed et al. 1999, on distmax)."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import (
    EARTH_RADIUS_KM,
    Locations,
    Neighbours,
    in_order,
    sort_key,
    within,
)


class Selection(NamedTuple):
    elongation: float
    bearing: float
    """Of the long axis, in radians clockwise from north."""
    of_gauges: Floats
    of_places: Floats
    """A gauge is pooled only at places with its own group. NaN is in none."""


def groups_at(places: Places, name: str, records: Records, radius_km: float) -> Floats:
    """A site's own value of a descriptor, or else that of the nearest gauge in range that has one."""
    own, certainties = places.descriptor(name)
    values = records.descriptors.get(name, np.zeros(0))
    if not len(known := np.flatnonzero(~np.isnan(values))):
        return np.full(len(own), np.nan)
    chords, nearest = KDTree(records.locations.vectors[known]).query(places.vectors)
    borrowed = np.where(chords * EARTH_RADIUS_KM <= radius_km, values[known[nearest]], np.nan)
    # Between gauges of two groups, a descriptor that is lent may be a blend of both.
    return np.where((certainties == 1) & (np.isin(own, values) | (own % 1 == 0)), own, borrowed)


@kernel
def selected(locations: Locations, place: Floats, radius_km: float, selection: Selection, row: int) -> Neighbours:
    """The gauges of the place's group, in order of the ellipse that passes through each.

    An ellipse is known by the radius of the circle of the same area, which stands for the distance.
    """
    gauges, distances_km = within(locations, place, radius_km * math.sqrt(selection.elongation))
    across = max(math.hypot(place[0], place[1]), 1e-12)
    x, y = place[0] / across, place[1] / across
    keys, found = np.empty(len(gauges), np.int64), 0
    for i, gauge in enumerate(gauges):
        point = locations.vectors[gauge]
        east, north = x * point[1] - y * point[0], across * point[2] - place[2] * (x * point[0] + y * point[1])
        along = east * math.sin(selection.bearing) + north * math.cos(selection.bearing)
        share_along = along**2 / max(east**2 + north**2, 1e-300)
        stretch = selection.elongation + share_along * (1 / selection.elongation - selection.elongation)
        size_km = distances_km[i] * math.sqrt(stretch)
        if size_km <= radius_km and selection.of_gauges[gauge] == selection.of_places[row]:
            keys[found] = sort_key(size_km, gauge)
            found += 1
    return in_order(keys[:found])
