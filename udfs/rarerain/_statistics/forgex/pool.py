"""Standardised maxima and their plotting positions, prepared once for all places."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel
from rarerain._statistics.forgex.year_sets import year_sets
from rarerain._statistics.gumbel import MEDIAN_VARIATE, gringorten_variates
from rarerain._statistics.incomplete import plotting_variates
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import Locations

MAX_SEGMENTS = 16

# Stands for x in a year without a maximum. It is below every real value, so it is never a network's largest.
NOT_REPORTED = -1.0

# The median of an odd record lies exactly on the edge between slices 1 and 2, and belongs to slice 1.
EDGE_TOLERANCE = 1e-9


class Pool(NamedTuple):
    """Arrays with one row for each usable gauge."""

    locations: Locations
    log_days: float
    """ln D in equation 6, with the duration in days."""
    by_year: Floats
    """x in each year, or `NOT_REPORTED`."""
    reported: Ints
    """The years that have a maximum, as `year_sets`."""
    ranked: Floats
    """The gauge's values of x, ascending."""
    variates: Floats
    """The plotting position y of each element of `ranked`."""
    slice_ends: Ints
    """Slice j, counted from 1, holds the ranks from slice_ends[j - 1] up to slice_ends[j]."""
    lengths: Ints
    """The number of years with a maximum."""


def standardise(records: Records, index_mm: Floats | None = None) -> Pool:
    """Divide usable records by their medians (equation 1), or by another index in mm, and rank them."""
    divisor_mm = (records.median_mm if index_mm is None else index_mm)[:, np.newaxis]
    reported = ~np.isnan(records.depths_mm)
    variates, slice_ends = _plot_in_slices(records)
    return Pool(
        locations=records.locations,
        log_days=math.log(records.duration_hours / 24),
        by_year=np.where(reported, records.depths_mm / divisor_mm, NOT_REPORTED),
        reported=year_sets(reported),
        ranked=records.ranked_mm / divisor_mm,
        variates=variates,
        slice_ends=slice_ends,
        lengths=records.lengths,
    )


@inline_kernel
def station_years(lengths: Ints, gauges: Ints) -> int:
    """The summed record lengths of some gauges, in years."""
    total = 0
    for gauge in gauges:
        total += lengths[gauge]
    return total


def _plot_in_slices(records: Records) -> tuple[Floats, Ints]:
    """Each gauge's plotting positions (equations 2 and 3), and the ranks at which the y-slices end.

    They are worked out once for each length of record. A gauge with storms from incomplete years has its own.
    """
    edges = MEDIAN_VARIATE - 1 + np.arange(MAX_SEGMENTS + 1) + EDGE_TOLERANCE
    lengths, row_of_gauge = np.unique(records.lengths, return_inverse=True)
    variates = np.zeros((len(lengths), len(records.years)))
    slice_ends = np.zeros((len(lengths), len(edges)), np.int64)
    for row, length in enumerate(lengths):
        variates[row, :length] = gringorten_variates(length)
        slice_ends[row] = np.searchsorted(variates[row, :length], edges, side="right")
    variates, slice_ends = variates[row_of_gauge], slice_ends[row_of_gauge]
    for gauge, own in plotting_variates(records):
        variates[gauge, : len(own)], slice_ends[gauge] = own, np.searchsorted(own, edges, side="right")
    return variates, slice_ends
