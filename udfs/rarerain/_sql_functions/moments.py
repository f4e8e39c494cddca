"""Aggregates over a sample: its LH-moments, and the GEV that has them."""

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, floats, lists, read_only_floats
from rarerain._errors import ArgumentError
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.moments.gev import fit_gevs
from rarerain._statistics.moments.sample import MAX_ETA, group_moments
from rarerain._status import Status


def lh_moments(samples: pa.Array, eta: pa.Array) -> Columns:
    """Each sample's first four LH-moments, in its own unit, and the ratios l2 / l1, l3 / l2 and l4 / l2.

    They equal L-moments with the `eta` smallest values of each subsample trimmed.
    """
    counts, (l1, l2, l3, l4) = sample_moments(samples, checked_etas(eta))
    with np.errstate(all="ignore"):
        return {
            "n": counts,
            "l1": l1,
            "l2": l2,
            "l3": l3,
            "l4": l4,
            "cv": l2 / l1,
            "skew": l3 / l2,
            "kurtosis": l4 / l2,
        }


def gev_fit(samples: pa.Array, eta: pa.Array) -> Columns:
    """The GEV with each sample's first three LH-moments.

    Location and scale have the sample's unit. The shape is solved for exactly, and is negative for a heavy tail.
    """
    etas = checked_etas(eta)
    counts, (l1, l2, l3, _) = sample_moments(samples, etas)
    with np.errstate(all="ignore"):
        location, scale, shape = fit_gevs(l1, l2, l3 / l2, etas).T
    return {
        "location": location,
        "scale": scale,
        "shape": shape,
        "status": with_tail_judged(fit_status(counts - etas - 3, l1, l2, shape), counts, shape),
    }


def with_tail_judged(statuses: Ints, counts: Ints, gev_shape: Floats) -> Ints:
    """Rain's shape lies near -0.1. From -0.5 down the variance is infinite, which no short record can establish."""
    return np.where((statuses == Status.OK) & (counts < 100) & (gev_shape <= -0.5), Status.TAIL_TOO_HEAVY, statuses)


def fit_status(spare_values: Ints, l1: Floats, l2: Floats, shape: Floats) -> Ints:
    """Why each fit failed, or OK. `spare_values` is the sample's size less the least that the fit needs."""
    faults = [np.isinf(l1), spare_values < 0, l2 == 0, np.isnan(shape)]
    return np.select(faults, [Status.NOT_FINITE, Status.TOO_FEW_VALUES, Status.NO_SPREAD, Status.NO_FIT], Status.OK)


def sample_moments(samples: pa.Array, etas: Ints) -> tuple[Ints, Floats]:
    """The count of each list's values, and four rows that hold its LH-moments l1 to l4."""
    values, offsets = lists(samples)
    counts, moments = group_moments(read_only_floats(values), offsets, etas)
    return counts, np.ascontiguousarray(moments.T)


def checked_etas(column: pa.Array) -> Ints:
    """The orders of LH-moments as integers. A NULL, a fraction or one out of range is refused."""
    etas = floats(column)
    wrong = etas[etas != np.clip(np.rint(etas), 0, MAX_ETA)]
    if len(wrong):
        raise ArgumentError(f"eta must be a whole number from 0 to {MAX_ETA}, not {wrong[0]:g}.".replace("nan", "NULL"))
    return etas.astype(np.int64)
