"""Which curves a changed gauge can affect. It measures distance exactly as the methods do."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.spatial.sphere import Locations, within


class Searches(NamedTuple):
    """One row for each curve: how far it looked for gauges, and how many years it asked of them."""

    places: Floats
    radius_km: Floats
    min_years: Ints


@kernel
def causes_in_reach(searches: Searches, changed: Locations, years: Ints, causes: Ints, cause_count: int) -> Ints:
    """List each distinct pair of a curve and the cause of a change that it could see.

    A pair is coded as curve * cause_count + cause.
    """
    pairs, found = np.empty(len(searches.places) + cause_count, np.int64), 0
    last_seen_by = np.full(cause_count, -1)
    for curve, place in enumerate(searches.places):
        if found + cause_count > len(pairs):
            pairs = _with_more_room(pairs)
        for gauge in within(changed, place, searches.radius_km[curve]).indices:
            if years[gauge] >= searches.min_years[curve] and last_seen_by[causes[gauge]] != curve:
                last_seen_by[causes[gauge]] = curve
                pairs[found] = curve * cause_count + causes[gauge]
                found += 1
    return pairs[:found]


@kernel
def _with_more_room(values: Ints) -> Ints:
    """Copy the values into an array that is twice as long."""
    roomier = np.empty(2 * len(values), np.int64)
    for i in range(len(values)):
        roomier[i] = values[i]
    return roomier
