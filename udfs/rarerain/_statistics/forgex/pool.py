"""Standardised maxima and their plotting positions, prepared once for all places."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.gumbel import MEDIAN_VARIATE, gringorten_variates
from rarerain._statistics.incomplete import plotting_variates
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import Locations

MAX_SEGMENTS = 16

# The median of an odd record lies exactly on the edge between slices 1 and 2, and belongs to slice 1.
EDGE_TOLERANCE = 1e-9


class Pool(NamedTuple):
    """Arrays with one row for each usable gauge."""

    locations: Locations
    log_days: float
    by_year: Floats
    """Maxima over the gauge's median (equation 1), or -1 for a year without one."""
    reported: Ints
    """One bit for each year, 64 to a word, set where the gauge has a maximum."""
    ranked: Floats
    variates: Floats
    """The Gringorten position of each element of `ranked`."""
    slice_ends: Ints
    """Slice j holds the ranks from slice_ends[j - 1] up to slice_ends[j]."""
    lengths: Ints


def standardise(records: Records, index_mm: Floats | None = None) -> Pool:
    """Prepare records that are all usable. They are divided by their medians, unless another index is given."""
    lengths, length_of_gauge = np.unique(records.lengths, return_inverse=True)
    edges = MEDIAN_VARIATE - 1 + np.arange(MAX_SEGMENTS + 1) + EDGE_TOLERANCE
    variates = np.zeros((len(lengths), len(records.years)))
    slice_ends = np.zeros((len(lengths), len(edges)), np.int64)
    for row, length in enumerate(lengths):
        variates[row, :length] = gringorten_variates(length)
        slice_ends[row] = np.searchsorted(variates[row, :length], edges, side="right")
    variates, slice_ends = variates[length_of_gauge], slice_ends[length_of_gauge]
    for gauge, own in plotting_variates(records):
        variates[gauge, : len(own)], slice_ends[gauge] = own, np.searchsorted(own, edges, side="right")
    reported = ~np.isnan(records.depths_mm)
    padded = np.zeros((len(reported), -(-len(records.years) // 64) * 64), np.bool_)
    padded[:, : len(records.years)] = reported
    index = (records.median_mm if index_mm is None else index_mm)[:, np.newaxis]
    return Pool(
        locations=records.locations,
        log_days=math.log(records.duration_hours / 24),
        by_year=np.where(reported, records.depths_mm / index, -1.0),
        reported=np.packbits(padded, axis=1, bitorder="little").view("<i8"),
        ranked=records.ranked_mm / index,
        variates=variates,
        slice_ends=slice_ends,
        lengths=records.lengths,
    )
