"""The largest standardised maxima of a set of gauges, and which of them belong to one storm."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel
from rarerain._statistics.records import Records


class Peaks(NamedTuple):
    """Each gauge's largest maxima, descending. `x` is -1 where its record runs out."""

    x: Floats
    years: Ints
    days: Floats
    storm_days: float
    """Maxima no more than this many days apart are of one storm."""


class Storms(NamedTuple):
    """The largest value of each distinct storm, descending."""

    x: Floats
    gauges: Ints
    years: Ints


def peaks_of(records: Records, index_mm: Floats, count: int) -> Peaks:
    """Give each gauge's `count` largest maxima over its index, with their columns of years and their days."""
    x = np.nan_to_num(records.depths_mm / index_mm[:, None], nan=-1.0)
    years = np.ascontiguousarray(np.argsort(-x, axis=1, kind="stable")[:, :count])
    # A resample can hold a year twice. It then stands for two years, and its storms for two storms.
    days = np.full(x.shape, np.nan) if records.days is None else records.days + 1e5 * _earlier_copies(records.years)
    return Peaks(
        np.take_along_axis(x, years, 1),
        years,
        np.take_along_axis(days, years, 1),
        days_of_one_storm(records.duration_hours),
    )


def days_of_one_storm(duration_hours: float) -> float:
    """Give the most days by which two maxima of one storm can differ: the duration in whole days, plus one."""
    return math.ceil(duration_hours / 24) + 1.0


@kernel
def largest_storms(peaks: Peaks, gauges: Ints, most_storms: int, most_values: int) -> Storms:
    """Give the largest standardised value of each distinct storm at some gauges, as CRC-FORGE needs (our reading).

    Values are taken from the largest down, until either limit is reached. Without dates, a year has one storm.
    """
    storms, days = (
        Storms(np.empty(most_storms), np.empty(most_storms, np.int64), np.empty(most_storms, np.int64)),
        np.empty(most_storms),
    )
    taken, heads, count = np.zeros(len(gauges), np.int64), np.empty(len(gauges)), 0
    for i, gauge in enumerate(gauges):
        heads[i] = peaks.x[gauge, 0]
    for _ in range(most_values):
        best = 0
        for i in range(len(heads)):
            best = i if heads[i] > heads[best] else best
        if count == most_storms or heads[best] < 0:
            break
        gauge, rank = gauges[best], taken[best]
        if _is_new(peaks, gauge, rank, storms.years[:count], days[:count]):
            storms.x[count], storms.gauges[count], storms.years[count] = heads[best], gauge, peaks.years[gauge, rank]
            days[count] = peaks.days[gauge, rank]
            count += 1
        taken[best] += 1
        heads[best] = peaks.x[gauge, rank + 1] if rank + 1 < peaks.x.shape[1] else -1.0
    return Storms(storms.x[:count], storms.gauges[:count], storms.years[:count])


@inline_kernel
def _is_new(peaks: Peaks, gauge: int, rank: int, years: Ints, days: Floats) -> bool:
    """Say whether a maximum is of none of the storms so far, by their days or else by their years."""
    for storm in range(len(years)):
        apart = abs(peaks.days[gauge, rank] - days[storm])
        if peaks.years[gauge, rank] == years[storm] if math.isnan(apart) else apart <= peaks.storm_days:
            return False
    return True


def _earlier_copies(years: Ints) -> Ints:
    """Count how often each of some ascending years has come before."""
    return np.arange(len(years)) - np.searchsorted(years, years)
