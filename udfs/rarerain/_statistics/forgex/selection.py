"""Networks that respect the climate: ellipses, and gauges of one group (Reed et al. 1999, on distmax)."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import inline_kernel, kernel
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
    """Which gauges a place may pool."""

    elongation: float
    """The long axis of the ellipses over the short one."""
    bearing: float
    """Of the long axis, in radians clockwise from north."""
    of_gauges: Floats
    of_places: Floats
    """A gauge is pooled only at places with its own group. NaN is in none."""


def groups_at(places: Places, name: str, records: Records, radius_km: float) -> Floats:
    """A site's own value of a descriptor, or else that of the nearest gauge within `radius_km` that has one."""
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
    long_radius_km = radius_km * math.sqrt(selection.elongation)
    gauges, distances_km = within(locations, place, long_radius_km)
    keys, found = np.empty(len(gauges), np.int64), 0
    for candidate, gauge in enumerate(gauges):
        east, north = _east_and_north(place, locations.vectors[gauge])
        equal_area_km = distances_km[candidate] * _stretch(east, north, selection.elongation, selection.bearing)
        if equal_area_km <= radius_km and selection.of_gauges[gauge] == selection.of_places[row]:
            keys[found] = sort_key(equal_area_km, gauge)
            found += 1
    return in_order(keys[:found])


@inline_kernel
def _east_and_north(place: Floats, point: Floats) -> tuple[float, float]:
    """A point's coordinates on the plane that touches the Earth at a place, in Earth radii. Both are unit vectors."""
    sin_latitude, cos_latitude = place[2], max(math.hypot(place[0], place[1]), 1e-12)  # Never 0, even at a pole.
    cos_longitude, sin_longitude = place[0] / cos_latitude, place[1] / cos_latitude
    east = cos_longitude * point[1] - sin_longitude * point[0]
    north = cos_latitude * point[2] - sin_latitude * (cos_longitude * point[0] + sin_longitude * point[1])
    return east, north


@inline_kernel
def _stretch(east: float, north: float, elongation: float, bearing: float) -> float:
    """The equal-area radius of the ellipse through a point, over the point's distance.

    At an angle a from the long axis, it is the square root of cos²(a) / elongation + sin²(a) * elongation.
    """
    along_axis = east * math.sin(bearing) + north * math.cos(bearing)
    cos_squared = along_axis**2 / max(east**2 + north**2, 1e-300)  # A gauge at the place itself has no direction.
    return math.sqrt(elongation + cos_squared * (1 / elongation - elongation))
