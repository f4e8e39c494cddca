"""Flagged values among the largest standardised maxima of a region, which have the most say in its curve."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, Locations, distance_km

LARGEST = 10


class Contenders(NamedTuple):
    """Each gauge's ten largest standardised maxima, all in descending order, down to the last that is flagged."""

    locations: Locations
    gauges: Ints
    years: Ints
    flagged: Ints


def contenders(records: Records) -> Contenders:
    """Rank each gauge's ten largest maxima over their gauge's median. All the records must be usable."""
    locations, nothing = records.locations, np.zeros(0, np.int64)
    if records.flagged is None or not records.flagged.any():
        return Contenders(locations, nothing, nothing, nothing)
    tenth_mm = records.ranked_mm[np.arange(len(records.lengths)), np.maximum(records.lengths - LARGEST, 0)]
    gauges, years = np.nonzero(records.depths_mm >= tenth_mm[:, None])
    order = np.argsort(-records.depths_mm[gauges, years] / records.median_mm[gauges], kind="stable")
    flagged = records.flagged[gauges, years][order].astype(np.int64)
    order = order[: np.flatnonzero(flagged).max(initial=-1) + 1]
    return Contenders(locations, gauges[order], years[order], flagged[: len(order)])


@kernel
def largest_in_reach(ranking: Contenders, place: Floats, radius_km: float) -> Ints:
    """Give the positions in the ranking of the ten largest values within `radius_km` of a unit vector."""
    found, count = np.empty(LARGEST, np.int64), 0
    vectors, least_cosine = ranking.locations.vectors, np.cos(min(radius_km + 1, 20000) / 6371)
    for position, gauge in enumerate(ranking.gauges):
        near = (
            vectors[gauge, 0] * place[0] + vectors[gauge, 1] * place[1] + vectors[gauge, 2] * place[2] >= least_cosine
        )
        if near and distance_km(vectors[gauge], place) <= radius_km:
            found[count] = position
            count += 1
            if count == LARGEST:
                break
    return found[:count]


def count_flagged(ranking: Contenders, places: Floats, radii_km: Floats) -> Ints:
    """Count how many of the ten largest values in reach of each place are flagged."""
    if not len(places) or not len(ranking.gauges):
        return np.zeros(len(places), np.int64)
    return count_among(_near(ranking, places, radii_km), places, radii_km)


@kernel
def count_among(ranking: Contenders, places: Floats, radii_km: Floats) -> Ints:
    """Count as `count_flagged` does, but search the whole ranking for every place."""
    counts = np.zeros(len(places), np.int64)
    for row, place in enumerate(places):
        for position in largest_in_reach(ranking, place, radii_km[row]):
            counts[row] += ranking.flagged[position]
    return counts


def _near(ranking: Contenders, places: Floats, radii_km: Floats) -> Contenders:
    """Keep only the values that some place could reach, so that a patch never searches a continent."""
    apart_km = EARTH_RADIUS_KM * np.arccos(np.clip(np.vstack([places, ranking.locations.vectors]) @ places[0], -1, 1))
    reach_km = np.fmax.reduce(apart_km[: len(places)] + radii_km, initial=0.0) + 1
    kept = apart_km[len(places) :][ranking.gauges] <= reach_km
    return Contenders(ranking.locations, ranking.gauges[kept], ranking.years[kept], ranking.flagged[kept])
