"""Regions of influence (Burn 1990): the nearest gauges that together hold enough station-years."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.spatial.fading import fade
from rarerain._statistics.spatial.sphere import Locations, Neighbours, nearest, within

_FADES_OVER = 0.2


class Regions(NamedTuple):
    """For each place, its region's weighted means, its gauges, its station-years and the distance of its last gauge."""

    means: Floats
    gauges: Ints
    station_years: Ints
    radius_km: Floats


@kernel
def region_of_influence(locations: Locations, lengths: Ints, place: Floats, station_years: int) -> Neighbours:
    """Give the nearest gauges that together hold `station_years`, or all the gauges if they hold too few."""
    wanted = 32
    while True:
        found = nearest(locations, place, wanted, np.inf)
        held = 0
        for count, gauge in enumerate(found.indices):
            held += lengths[gauge]
            if held >= station_years:
                return Neighbours(found.indices[: count + 1], found.distances_km[: count + 1])
        if len(found.indices) < wanted:
            return found
        wanted *= 2


@kernel
def regional_means(locations: Locations, lengths: Ints, values: Floats, places: Floats, station_years: Ints) -> Regions:
    """Average each column of `values` over each place's region, with record lengths as weights."""
    count, columns = len(places), values.shape[1]
    regions = Regions(np.zeros((count, columns)), np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count))
    for row in range(count):
        gauges, distances_km = region_of_influence(locations, lengths, places[row], station_years[row])
        for i, gauge in enumerate(gauges):
            regions.gauges[row] += 1
            regions.station_years[row] += lengths[gauge]
            regions.radius_km[row] = distances_km[i]
            for column in range(columns):
                regions.means[row, column] += lengths[gauge] * values[gauge, column]
        for column in range(columns):
            regions.means[row, column] /= regions.station_years[row]
    return regions


@kernel
def fading_means(
    locations: Locations, lengths: Ints, values: Floats, places: Floats, station_years: int, most_km: float
) -> tuple[Floats, Floats]:
    """Average as `regional_means` does, but let gauges fade away across the region's edge. The fading is our own.

    A region's radius is at most `most_km`. The second result is how far each place looked for gauges, in km.
    """
    means, edges_km = np.zeros((len(places), values.shape[1])), np.zeros(len(places))
    for row, place in enumerate(places):
        region = region_of_influence(locations, lengths, place, station_years)
        is_full = len(region.indices) > 0 and lengths[region.indices].sum() >= station_years
        radius_km = min(region.distances_km[-1], most_km) if is_full else most_km
        edges_km[row] = (1 + _FADES_OVER) * radius_km + 1
        near, weights = within(locations, place, edges_km[row]), 0.0
        for i, gauge in enumerate(near.indices):
            weight = lengths[gauge] * fade(near.distances_km[i], (1 - _FADES_OVER) * radius_km, edges_km[row])
            weights += weight
            for column in range(values.shape[1]):
                means[row, column] += weight * values[gauge, column]
        means[row] /= weights
    return means, edges_km
