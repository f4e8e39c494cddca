"""Great-circle distances and neighbour search. Unit vectors make the poles and the 180th meridian ordinary."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel

EARTH_RADIUS_KM = 6371.0088
HALF_CIRCUMFERENCE_KM = math.pi * EARTH_RADIUS_KM

# Distances are whole multiples of about a millimetre. Their sums are then exact in any order, and
# gauges that are equally far away really tie.
STEPS_PER_KM = 2.0**20
# A sort key is a distance in those steps, followed by this many bits of index.
_INDEX_BITS = 26
# The haversine of about 1,270 km, up to which a series gives the arcsine.
_SERIES_LIMIT = 0.1**2
# With more points than this in one ring, sorting by rings would be slow.
_FULLEST_RING = 64
# Bands of z are about 100 km deep. x spans 2, so their addresses never overlap.
_BANDS_PER_UNIT, _BAND_SPACING = 64, 4


class Locations(NamedTuple):
    """Points that can be searched by distance."""

    vectors: Floats
    order: Ints
    """Band by band from the south, and by x within a band."""
    addresses: Floats
    """One ascending number for each point: its band times `_BAND_SPACING`, plus its x."""
    axes: Floats
    """x, y and z. These and the addresses are in that order."""


class Neighbours(NamedTuple):
    """Points in order of distance, then of index."""

    indices: Ints
    distances_km: Floats


def unit_vectors(latitude: Floats, longitude: Floats) -> Floats:
    """Rows of x, y and z from degrees. z points to the North Pole, and x to where longitude 0 meets the equator."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def locate(latitude: Floats, longitude: Floats) -> Locations:
    """Prepare points, given in degrees, for searches by distance."""
    vectors = unit_vectors(latitude, longitude)
    addresses = _BAND_SPACING * np.floor(vectors[:, 2] * _BANDS_PER_UNIT) + vectors[:, 0]
    order = np.argsort(addresses, kind="stable")
    return Locations(vectors, order, addresses[order], np.ascontiguousarray(vectors[order].T))


@kernel
def hilbert_distances(latitude: Floats, longitude: Floats) -> Ints:
    """How many cells along a Hilbert curve each place, in degrees, lies. In that order, each is mostly near the last.

    The curve visits the quarters of a square clockwise from the south-west, and fills each in the same way. In the two
    southern quarters it is reflected in a diagonal, so that its ends join.
    """
    side = 2**18
    along = np.zeros(len(latitude), np.int64)
    for place in range(len(along)):
        x, y = int((longitude[place] + 180) / 361 * side), int((latitude[place] + 90) / 361 * side)
        half = side // 2
        while half:
            is_east, is_north = x & half > 0, y & half > 0
            quarters_before = (2 if is_north else 3) if is_east else (1 if is_north else 0)
            along[place] += quarters_before * half * half
            if not is_north:
                x, y = (side - 1 - y, side - 1 - x) if is_east else (y, x)
            half //= 2
    return along


@inline_kernel
def distance_km(first: Floats, second: Floats) -> float:
    """The great-circle distance between two unit vectors. Their haversine is a quarter of the squared chord."""
    return _arc_km(((first[0] - second[0]) ** 2 + (first[1] - second[1]) ** 2 + (first[2] - second[2]) ** 2) / 4)


@vector_kernel
def distances_km(origin: Floats, axes: Floats, count: int, out: Floats) -> None:
    """Fill `out` with `distance_km` from `origin` to the first `count` columns of `axes`.

    The usual case, in which no point is far enough to need the library's arcsine, has its own loop, which vectorises.
    """
    x, y, z = origin[0], origin[1], origin[2]
    far = 0
    for i in range(count):
        haversine = ((axes[0, i] - x) ** 2 + (axes[1, i] - y) ** 2 + (axes[2, i] - z) ** 2) / 4
        far += haversine >= _SERIES_LIMIT
        out[i] = haversine
    if far:
        for i in range(count):
            out[i] = _arc_km(out[i])
    else:
        for i in range(count):
            out[i] = _short_arc_km(out[i])


@kernel
def within(locations: Locations, place: Floats, radius_km: float) -> Neighbours:
    """Every point no farther than `radius_km` from the place, which is a unit vector.

    Only the points in `runs_near` are looked at, and only those within a slightly generous chord are measured.
    """
    x, y, z = locations.axes[0], locations.axes[1], locations.axes[2]
    chord = 2 * math.sin(min(radius_km, HALF_CIRCUMFERENCE_KM) / (2 * EARTH_RADIUS_KM)) + 1e-9
    runs, candidates = runs_near(locations.addresses, place, chord), 0
    for first, last in runs:
        candidates += last - first
    keys, found = np.empty(candidates, np.int64), 0
    for first, last in runs:
        for i in range(first, last):
            squared_chord = (x[i] - place[0]) ** 2 + (y[i] - place[1]) ** 2 + (z[i] - place[2]) ** 2
            if squared_chord <= chord * chord:
                distance = _arc_km(squared_chord / 4)
                if distance <= radius_km:
                    keys[found] = sort_key(distance, locations.order[i])
                    found += 1
    return in_order(keys[:found])


@inline_kernel
def sort_key(distance_km: float, index: int) -> int:
    """One whole number that orders points by distance, and then by index."""
    return int(distance_km * STEPS_PER_KM) << _INDEX_BITS | index


@kernel
def in_order(keys: Ints) -> Neighbours:
    """Sort keys made by `sort_key`, and part each into its index and its distance in km."""
    keys = _ascending(keys)
    neighbours = Neighbours(np.empty(len(keys), np.int64), np.empty(len(keys)))
    for i in range(len(keys)):
        neighbours.indices[i] = keys[i] & (2**_INDEX_BITS - 1)
        neighbours.distances_km[i] = (keys[i] >> _INDEX_BITS) / STEPS_PER_KM
    return neighbours


@kernel
def nearest(locations: Locations, place: Floats, count: int, radius_km: float) -> Neighbours:
    """The `count` nearest points within `radius_km`, or as many as there are, by ever wider searches."""
    search_km = 50.0
    while True:
        found = within(locations, place, min(search_km, radius_km))
        if len(found.indices) >= count or search_km >= min(radius_km, HALF_CIRCUMFERENCE_KM):
            return Neighbours(found.indices[:count], found.distances_km[:count])
        search_km *= 1.6


@kernel
def nearest_km(locations: Locations, places: Floats, radius_km: float) -> Floats:
    """The distance from each place to its nearest point. It is infinite where none is within `radius_km`."""
    found = np.full(len(places), np.inf)
    for row, place in enumerate(places):
        for km in nearest(locations, place, 1, radius_km).distances_km:
            found[row] = km
    return found


@kernel
def farthest_km(locations: Locations, points: Ints, place: Floats) -> float:
    """The distance from a place to the farthest of some points, or 0 if there are none."""
    farthest = 0.0
    for point in points:
        farthest = max(farthest, distance_km(locations.vectors[point], place))
    return farthest


@kernel
def runs_near(addresses: Floats, place: Floats, chord: float) -> list[tuple[int, int]]:
    """In each band within a chord of the place, the run of points whose x is too. The chord is in Earth radii."""
    south, north = max(place[2] - chord, -1.0) * _BANDS_PER_UNIT, min(place[2] + chord, 1.0) * _BANDS_PER_UNIT
    low, high = max(place[0] - chord, -1.5), min(place[0] + chord, 1.5)
    return [
        (_count_below(addresses, _BAND_SPACING * band + low), _count_below(addresses, _BAND_SPACING * band + high))
        for band in range(math.floor(south), math.floor(north) + 1)
    ]


@kernel
def _ascending(keys: Ints) -> Ints:
    """Sort keys by dealing them into rings of equal area, which hold about one point each, and then by insertion."""
    largest = 1
    for key in keys:
        largest = max(largest, key)
    rings, ring_starts = np.empty(len(keys), np.int64), np.zeros(len(keys) + 2, np.int64)
    for i, key in enumerate(keys):
        rings[i] = int((key / largest) ** 2 * len(keys))
        ring_starts[rings[i] + 1] += 1  # For now, the number of points in the ring before.
    for ring in range(len(keys) + 1):
        if ring_starts[ring + 1] > _FULLEST_RING:
            _sort_by_insertion(keys, len(keys) // 3)
            return keys
        ring_starts[ring + 1] += ring_starts[ring]
    dealt = np.empty(len(keys), np.int64)
    for i, key in enumerate(keys):
        dealt[ring_starts[rings[i]]] = key
        ring_starts[rings[i]] += 1
    _sort_by_insertion(dealt, min(len(keys), 1))
    return dealt


@vector_kernel
def _sort_by_insertion(keys: Ints, gap: int) -> None:
    """Shell's sort, from the widest gap down to 1. numba's own sort takes seconds to compile."""
    while gap:
        for i in range(gap, len(keys)):
            key = keys[i]
            while i >= gap and keys[i - gap] > key:
                keys[i] = keys[i - gap]
                i -= gap
            keys[i] = key
        gap = max(gap * 4 // 9, 1) if gap > 1 else 0


@kernel
def _count_below(ascending: Floats, value: float) -> int:
    """How many of some ascending values are below `value`, by bisection."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def _arc_km(haversine: float) -> float:
    """The distance 2 R asin(sqrt(haversine)), where R is the Earth's radius."""
    if haversine < _SERIES_LIMIT:
        return _short_arc_km(haversine)
    return _rounded_km(math.asin(math.sqrt(min(haversine, 1.0))))


@inline_kernel
def _short_arc_km(h: float) -> float:
    """`_arc_km` of a haversine h by the arcsine's series, good to a hundredth of a millimetre up to 1,270 km."""
    series = 1 + h * (1 / 6 + h * (3 / 40 + h * (15 / 336 + h * (105 / 3456 + h * 945 / 42240))))
    return _rounded_km(math.sqrt(h) * series)


@inline_kernel
def _rounded_km(half_angle: float) -> float:
    """The arc of twice this angle in radians, to the nearest step of about a millimetre."""
    return np.rint(half_angle * (2 * EARTH_RADIUS_KM * STEPS_PER_KM)) / STEPS_PER_KM
