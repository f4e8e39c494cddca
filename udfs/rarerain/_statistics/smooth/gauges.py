"""What each gauge has to say, and how much of that its neighbours have already said."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.incomplete import filled_records
from rarerain._statistics.index import Levels
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, Locations, nearest, runs_near

SHARING_KM = 200.0
"""No gauge's summary depends on gauges farther off than this."""

_NEIGHBOURS_FOR_YEARS = 12
# A maximum far below the median is a dry or badly watched year, which says nothing of rare storms.
_LEAST_OVER_MEDIAN = 0.2
# The trimmed mean varies a little more than a plain one.
_TRIMMING_COST = 1.05


class Ratios(NamedTuple):
    """Each gauge's L-moment ratios and what they are worth, in the order of `locations.order`."""

    locations: Locations
    years: Floats
    worth: Floats
    """The independent years that the gauge adds to its region."""
    share: Floats
    """Likewise, how much of an independent gauge it is."""
    second: Floats
    third: Floats
    """l2 / l1 and l3 / l1."""


def storm_width_km(duration_hours: float) -> float:
    """Give the distance at which the correlation of annual maxima has halved, 60 sqrt(D / 24) km for D hours.

    Longer storms are wider. The formula is our own.
    """
    return 60 * math.sqrt(max(duration_hours, 0.5) / 24)


@inline_kernel
def correlation(distance_km: float, width_km: float) -> float:
    """Give the correlation between the logs of two gauges' annual maxima, by our own 0.75 / (1 + distance / width)."""
    return 0.75 / (1 + distance_km / width_km)


def gauge_ratios(records: Records) -> Ratios:
    """Give each gauge's l2 / l1 and l3 / l1, and the independent years that it adds.

    The records must be usable, and no gauge's maxima may all be equal.
    """
    ratios = _jackknifed_ratios(records.ranked_mm, records.lengths)
    for gauge, filled in filled_records(records):
        ratios[gauge] = _jackknifed_ratios(filled[None], np.array([len(filled)]))[0]
    order, reported = records.locations.order, ~np.isnan(records.depths_mm)
    first, last = records.years[reported.argmax(axis=1)], records.years[::-1][reported[:, ::-1].argmax(axis=1)] + 1
    years, first, last = (column[order].astype(np.float64) for column in (records.lengths, first, last))
    share = _independent_shares(records.locations, first, last, years, storm_width_km(records.duration_hours))
    # It takes two years to fix a record's level and spread, before it says anything of its shape.
    return Ratios(records.locations, years, (years - 2) * share, share, ratios[order, 0], ratios[order, 1])


def gauge_levels(records: Records) -> tuple[Levels, Floats]:
    """Give each gauge's trimmed mean of ln(mm), less what its neighbours show of how wet its years were.

    The second result is the variance of the error that it shares with those neighbours, which no kriging can average
    away. The method is our own.

    Also the variance of the error that it shares with those neighbours, which no kriging can average away.
    """
    floor_mm = _LEAST_OVER_MEDIAN * records.median_mm[:, None]
    logs = np.log(np.maximum(records.depths_mm, floor_mm))
    reported = ~np.isnan(logs)
    anomalies = np.where(reported, logs, 0.0)
    anomalies = (anomalies - (anomalies.sum(axis=1) / records.lengths)[:, None]) * reported
    wetness, own, shared = _year_effects(
        records.locations, anomalies, reported.astype(np.float64), storm_width_km(records.duration_hours)
    )
    levels = _trimmed_means(np.sort(logs, axis=1), records.lengths) - wetness
    return Levels(levels, _TRIMMING_COST * own), shared / records.lengths


@kernel
def _trimmed_means(ranked: Floats, lengths: Ints) -> Floats:
    """Give each row's mean of the middle one of every three values (Elamir and Seheult 2003).

    No length of record biases it.
    """
    means = np.zeros(len(lengths))
    for gauge, n in enumerate(lengths):
        for below in range(n):
            means[gauge] += ranked[gauge, below] * below * (n - 1 - below) * 6 / (n * (n - 1) * (n - 2))
    return means


@kernel
def _year_effects(
    locations: Locations, anomalies: Floats, reported: Floats, width_km: float
) -> tuple[Floats, Floats, Floats]:
    """Give each gauge's mean regional anomaly over its years, and the yearly variances that are its own and shared.

    A year's regional anomaly is the mean of twelve neighbours' log anomalies, each weighted by its correlation.
    """
    count, span = anomalies.shape
    wetness, own, shared = np.zeros(count), np.zeros(count), np.zeros(count)
    sums, weights = np.empty(span), np.empty(span)
    for gauge in locations.order:
        sums[:], weights[:] = 0.0, 0.7  # What neighbours do not share counts as a gauge that saw an ordinary year.
        near = nearest(locations, locations.vectors[gauge], _NEIGHBOURS_FOR_YEARS + 1, SHARING_KM)
        for i, other in enumerate(near.indices):
            if other != gauge:
                _add_scaled(sums, anomalies[other], correlation(near.distances_km[i], width_km))
                _add_scaled(weights, reported[other], correlation(near.distances_km[i], width_km))
        years = total = left = 0.0
        for year in range(span):
            effect = reported[gauge, year] * sums[year] / weights[year]
            years, wetness[gauge] = years + reported[gauge, year], wetness[gauge] + effect
            total, left = total + anomalies[gauge, year] ** 2, left + (anomalies[gauge, year] - effect) ** 2
        wetness[gauge] /= years
        own[gauge] = (left - years * wetness[gauge] ** 2) / (years - 1)
        shared[gauge] = total / (years - 1) - own[gauge]
    return wetness, own, shared


@vector_kernel
def _add_scaled(sums: Floats, values: Floats, weight: float) -> None:
    """Add the weight times the values to `sums`, in place."""
    for i in range(len(sums)):
        sums[i] += weight * values[i]


@kernel
def _jackknifed_ratios(ranked: Floats, lengths: Ints) -> Floats:
    """Give l2 / l1 and l3 / l1, freed by the jackknife of the bias that a large storm brings by raising its own l1.

    The jackknife is n times the ratio, less n - 1 times its mean with each value left out in turn.
    """
    ratios = np.empty((len(lengths), 2))
    for gauge, n in enumerate(lengths):
        x = ranked[gauge, :n]
        l1, l2, l3 = _weighted_sums(x)
        ratios[gauge, 0], ratios[gauge, 1] = n * l2 / l1, n * l3 / l1
        l1, l2, l3 = _weighted_sums(x[1:])
        for left_out in range(n):
            if left_out:  # The value below it takes its rank.
                change, (w2, w3) = x[left_out - 1] - x[left_out], _rank_weights(left_out - 1, n - 1)
                l1, l2, l3 = l1 + change, l2 + w2 * change, l3 + w3 * change
            ratios[gauge, 0] -= (n - 1) / n * l2 / l1
            ratios[gauge, 1] -= (n - 1) / n * l3 / l1
    return ratios


@vector_kernel
def _weighted_sums(ascending: Floats) -> tuple[float, float, float]:
    """Give the first three L-moments of a sorted sample, times its length."""
    l1 = l2 = l3 = 0.0
    for below in range(len(ascending)):
        w2, w3 = _rank_weights(below, len(ascending))
        l1, l2, l3 = l1 + ascending[below], l2 + w2 * ascending[below], l3 + w3 * ascending[below]
    return l1, l2, l3


@inline_kernel
def _rank_weights(below: int, n: int) -> tuple[float, float]:
    """Give the weights in n l2 and n l3 of the value that has so many of the n below it."""
    above_one = below / (n - 1)
    return 2 * above_one - 1, 6 * above_one * ((below - 1) / (n - 2) - 1) + 1


@kernel
def _independent_shares(locations: Locations, first: Floats, last: Floats, years: Floats, width_km: float) -> Floats:
    """Give one over the number of gauges that repeat each gauge's news, itself included.

    Errors in L-moment ratios correlate as the square of the maxima's correlation (Hosking and Wallis 1988).
    """
    shares, density = np.empty(len(years)), years / (last - first)
    for i, gauge in enumerate(locations.order):
        repeats = 1 - correlation(0.0, width_km) ** 2 * density[i]
        for start, end in runs_near(locations.addresses, locations.vectors[gauge], SHARING_KM / EARTH_RADIUS_KM):
            repeats += _repeats(locations.axes, first, last, density, i, start, end, width_km)
        shares[i] = 1 / repeats
    return shares


@vector_kernel
def _repeats(
    axes: Floats, first: Floats, last: Floats, density: Floats, own: int, start: int, end: int, width_km: float
) -> float:
    """Sum one gauge's squared correlations with a run of gauges, each times the share of its years that they saw."""
    x, y, z, opened, closed, total = axes[0, own], axes[1, own], axes[2, own], first[own], last[own], 0.0
    for i in range(np.uint64(start), np.uint64(end)):
        km = EARTH_RADIUS_KM * math.sqrt((axes[0, i] - x) ** 2 + (axes[1, i] - y) ** 2 + (axes[2, i] - z) ** 2)
        together = max(min(last[i], closed) - max(first[i], opened), 0.0) * density[i]
        total += (km < SHARING_KM) * together * correlation(km, width_km) ** 2
    return total / (closed - opened)
