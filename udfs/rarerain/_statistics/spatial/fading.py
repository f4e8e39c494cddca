"""Weights that fall smoothly to nothing, so that no gauge enters or leaves an estimate with a jump."""

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import inline_kernel, kernel
from rarerain._statistics.spatial.sphere import Locations, within

FADES_FROM = 0.75
"""The share of a neighbourhood's radius at which its gauges begin to lose their weight."""

LENDS_WITHIN_KM = 3.0
"""How near a place must be to a gauge to borrow its elevation or annual rainfall."""


@inline_kernel
def fade(x: float, start: float, end: float) -> float:
    """Give 1 up to `start` and 0 from `end`, and 3 u^2 - 2 u^3 between them, where u = (end - x) / (end - start)."""
    left = min(max((end - x) / (end - start), 0.0), 1.0)
    return left * left * (3 - 2 * left)


@kernel
def faded(values: Floats, start: float, end: float) -> Floats:
    """Apply `fade` to each of the values."""
    weights = np.empty(len(values))
    for i, value in enumerate(values):
        weights[i] = fade(value, start, end)
    return weights


@kernel
def borrowed(gauges: Locations, values: Floats, places: Floats) -> tuple[Floats, Floats]:
    """Give the value that each place takes from gauges within 3 km, or NaN, and its certainty.

    A gauge d km away weighs 1 / (1 + d^2), and fades out by 3 km. The certainty is 1 at a gauge, and fades likewise.
    """
    found, certainty = np.empty(len(places)), np.zeros(len(places))
    for row, place in enumerate(places):
        near, total, weights = within(gauges, place, LENDS_WITHIN_KM), 0.0, 0.0
        first = values[near.indices[0]] if len(near.indices) else np.nan
        for i, gauge in enumerate(near.indices):
            nearness = fade(near.distances_km[i], 0.0, LENDS_WITHIN_KM)
            weight = nearness / (1 + near.distances_km[i] ** 2)
            total, weights = total + weight * (values[gauge] - first), weights + weight
            certainty[row] = max(certainty[row], nearness)
        found[row] = first + total / weights if weights else np.nan
    return found, certainty
