"""Climate factors: a depth is multiplied by (1 + a / 100) ^ dT, for a per cent a kelvin (ARR 4.2, book 1, chapter 6).

Factors and rates are kept as logarithms. Where there is a range, the first axis holds the centre and its two ends.
"""

import numpy as np
from numpy.typing import ArrayLike

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.spatial.sphere import Locations, nearest

_GAUGES_BEHIND, _NEAR_KM = 8, 5.0


def log_rates(known_hours: ArrayLike, percent: ArrayLike, hours: Floats) -> Floats:
    """Give ln(1 + percent / 100) at each duration, on straight lines against log duration and level beyond the ends."""
    return np.interp(np.log(hours), np.log(known_hours), np.log1p(np.divide(percent, 100)))


def log_factors(kelvin: Floats, rates: Floats) -> Floats:
    """Give the log of the climate factor, which is the warming in kelvin times the log rate, with its range.

    The doubts about the warming and about the rate are taken as independent, so they add as squares. That is our own
    rule.
    """
    centre = kelvin[0] * rates[0]
    moves = np.array(np.broadcast_arrays((kelvin[1:] - kelvin[0]) * rates[0], kelvin[0] * (rates[1:] - rates[0])))
    down, up = np.hypot(*np.minimum(moves.min(axis=1), 0)), np.hypot(*np.maximum(moves.max(axis=1), 0))
    return np.array([centre, centre - down, centre + up])


def drawn_towards(published: Floats, own: Floats, standard_error: Floats) -> Floats:
    """Average a local log rate and a published one, weighted by their precisions. The rule is our own.

    Half the published range is taken as its standard error.

    The range narrows by as much as the local rate has taught. Where that is NaN, the published one stands.
    """
    spread = (published[2] - published[1]) / 2
    weight = np.nan_to_num(spread**2 / (spread**2 + standard_error**2))
    centre = published[0] + weight * np.nan_to_num(own - published[0])
    return np.array([centre + (end - published[0]) * np.sqrt(1 - weight) for end in published])


@kernel
def behind_places(locations: Locations, lengths: Ints, values: Floats, places: Floats, radius_km: float) -> Floats:
    """Give the mean of each row of the gauges' values at each place, or NaN where no gauge is in range.

    The nearest gauges set a depth's level, so each weighs by its years over its squared distance. The weight fades to
    nothing at the next gauge out, so that there are no jumps.
    """
    means = np.zeros((len(values), len(places)))
    for column, place in enumerate(places):
        near, total = nearest(locations, place, _GAUGES_BEHIND + 1, radius_km), 0.0
        edge_km = near.distances_km[-1] if len(near.indices) > _GAUGES_BEHIND else radius_km
        for at, gauge in enumerate(near.indices):
            weight = lengths[gauge] * ((near.distances_km[at] + _NEAR_KM) ** -2 - (edge_km + _NEAR_KM) ** -2 + 1e-15)
            total += weight
            for row in range(len(values)):
                means[row, column] += weight * values[row, gauge]
        for row in range(len(values)):
            means[row, column] = means[row, column] / total if total else np.nan
    return means


@kernel
def lifts(log_depths: Floats, held: Floats, factors: Floats, knots: Floats, asked: Floats) -> Floats:
    """Give what to add to each log factor, so that no warmed depth falls with duration and no intensity rises.

    `held`, `knots` and `asked` are log durations. Depths run straight between those held, passing over NaN, and factors
    between the knots, which include them. So only a knot can set the floor. Nothing is ever lowered.
    """
    found = np.zeros(len(asked))
    for row, own in enumerate(log_depths):
        floor, last_knot, last_warmed, warmed_there, below = -np.inf, np.nan, np.nan, np.nan, -1
        for column, knot in enumerate(knots):
            for at in range(below + 1, len(held)):
                if held[at] <= knot + 1e-12 and not np.isnan(own[at]):
                    below = at
            above = below + 1
            while above < len(held) and np.isnan(own[above]):
                above += 1
            if below < 0 or (above == len(held) and knot > held[below] + 1e-12):
                continue
            slope = (own[above] - own[below]) / (held[above] - held[below]) if above < len(held) else 0.0
            warmed = own[below] + slope * (knot - held[below]) + factors[row, column]
            floor = max(floor, warmed + min(asked[row] - knot, 0.0))
            if abs(asked[row] - knot) < 1e-12:
                warmed_there = warmed
            elif last_knot + 1e-12 <= asked[row] < knot:
                warmed_there = last_warmed + (warmed - last_warmed) * (asked[row] - last_knot) / (knot - last_knot)
            last_knot, last_warmed = knot, warmed
        if floor > warmed_there + 1e-12:
            found[row] = floor - warmed_there
    return found
