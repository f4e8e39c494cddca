"""Carrying the gauges' values to a place along a descriptor, such as elevation."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel, vector_kernel
from rarerain._statistics.spatial.fading import fade


@kernel
def drift_offsets(
    at_gauges: Floats, at_place: float, presence: Floats, distances_km: Floats, slope_is_known: bool
) -> tuple[Floats, float]:
    """Give each gauge's descriptor less the place's, and how far the gauges can support a drift, from 0 to 1.

    Three in four must have the descriptor. One that lacks it is taken to be like those near the place. Unless the slope
    is roughly known beforehand, it takes five gauges, and the place is held within their range.
    """
    offsets, known, nearness, typical = np.zeros(len(at_gauges)), 0.0, 0.0, 0.0
    for i, value in enumerate(at_gauges):
        if not math.isnan(value):
            weight = presence[i] / (1 + distances_km[i]) ** 4
            known, nearness, typical = known + presence[i], nearness + weight, typical + weight * value
    support = (1 - fade(known / presence.sum(), 0.6, 0.75)) * (1.0 if slope_is_known else 1 - fade(known, 3.0, 5.0))
    if not support > 0:
        return offsets, 0.0
    typical = least = most = typical / nearness
    for i, value in enumerate(at_gauges):
        if not math.isnan(value):
            faded = typical + presence[i] * (value - typical)
            least, most = min(least, faded), max(most, faded)
    held = at_place if slope_is_known else min(max(at_place, least), most)
    for i, value in enumerate(at_gauges):
        offsets[i] = (typical if math.isnan(value) else value) - held
    return offsets, support


@vector_kernel
def drift_slope(
    between_km: Floats, values: Floats, offsets: Floats, presence: Floats, diameter_km: float, usual: float
) -> tuple[float, float]:
    """Give the slope of the values on the descriptor, and its variance. The estimator is our own.

    It is fitted to differences between near gauges, in which broad trends cancel.

    A normal prior, with the usual slope as its mean and a variance of 1, keeps it tame where the gauges hardly differ
    in the descriptor.
    """
    xx = xy = yy = gauges = 0.0
    for row in range(len(values)):
        gauges += presence[row]
        for column in range(row):
            weight = presence[row] * presence[column] / (between_km[row, column] + 1 + diameter_km / 20) ** 2
            x = offsets[row] - offsets[column]
            y = values[row] - values[column] - usual * x
            xx, xy, yy = xx + weight * x * x, xy + weight * x * y, yy + weight * y * y
    if not xx > 0:
        return usual, 1.0
    error = max(yy - xy * xy / xx, 0.0) / max(gauges / 2 - 1, 0.5)
    learnt = (1 - fade(gauges, 2.0, 5.0)) * xx / (xx + error)
    return usual + learnt * xy / xx, 1 - learnt
