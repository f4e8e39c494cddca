"""FORGEX from end to end, at one place and at many."""

from typing import Literal, NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel, outline_kernel
from rarerain._statistics.forgex.dependence import Shift, calibrate, shifted_position
from rarerain._statistics.forgex.netmax import Netmax
from rarerain._statistics.forgex.networks import expand_networks, pooled_sizes
from rarerain._statistics.forgex.pool import MAX_SEGMENTS, Pool
from rarerain._statistics.forgex.segments import (
    Points,
    fit_gradients,
    growth_factor,
    segment_starts,
    select_points,
)
from rarerain._statistics.forgex.selection import Selection, selected
from rarerain._statistics.forgex.spread import Spread, empty_spread
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.spatial.sphere import farthest_km, within

# Many curves are kept as rows of numbers: P, the reach, then the gradients.
PARAMETERS = 2 + MAX_SEGMENTS
LEAST_SLICES = 2


class Variant(NamedTuple):
    calibrates: Literal[True] | None
    """None, unlike False, lets the compiler leave the calibration out."""
    uses_netmax: bool


class Working(NamedTuple):
    """One curve and all that went into it."""

    networks: list[Netmax]
    shifts: list[Shift]
    points: Points
    starts: Floats
    gradients: Floats
    reach: float


class Curves(NamedTuple):
    """One row for each place. Where there is no curve, the sizes describe all gauges in range."""

    parameters: Floats
    gauges: Ints
    station_years: Ints
    radius_km: Floats


@outline_kernel
def growth_curve(pool: Pool, gauges: Ints, sizes: Ints, variant: Variant, spreads: tuple[Spread, Spread]) -> Working:
    """The curve from gauges in order of distance, whose first P networks have these `sizes`."""
    networks = expand_networks(pool, gauges, sizes, spreads[0], spreads[1])
    shifts = _shifts(pool, gauges, networks, variant.calibrates)
    third_highest = shifted_position(networks[-1], shifts[-1], len(networks[-1].x) - 3)
    reach = third_highest if variant.uses_netmax else MEDIAN_VARIATE + len(sizes) - 1
    starts = segment_starts(len(sizes), reach)
    points = select_points(pool, gauges, networks, shifts, starts, variant.uses_netmax)
    return Working(networks, shifts, points, starts, fit_gradients(points.y, points.x, starts), reach)


@kernel
def _shifts(pool: Pool, gauges: Ints, networks: list[Netmax], calibrates: Literal[True] | None) -> list[Shift]:
    if calibrates is None:
        return [Shift(0.0, 0.0, 0.0, 0.0) for _ in range(len(networks))]
    return calibrate(pool, gauges, networks, True)


@kernel
def growth_curves(
    pool: Pool, places: Floats, radius_km: float, variant: Variant, selection: Selection | None = None
) -> Curves:
    """Fit each place. This is fastest when each is near the one before. With no `selection`, networks are circles."""
    count = len(places)
    curves = Curves(
        np.zeros((count, PARAMETERS)), np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count)
    )
    spreads = empty_spread(pool), empty_spread(pool)
    for row in range(count):
        if selection is None:
            gauges, distances_km = within(pool.locations, places[row], radius_km)
        else:
            gauges, distances_km = selected(pool.locations, places[row], radius_km, selection, row)
        sizes = pooled_sizes(pool, gauges)
        used = len(gauges)
        if len(sizes) >= LEAST_SLICES:
            working = growth_curve(pool, gauges, sizes, variant, spreads)
            used = working.networks[-1].size
            curves.parameters[row, 0], curves.parameters[row, 1] = len(sizes), working.reach
            for j, gradient in enumerate(working.gradients):
                curves.parameters[row, 2 + j] = gradient
        curves.gauges[row] = used
        for i in range(used):
            curves.station_years[row] += pool.lengths[gauges[i]]
            curves.radius_km[row] = distances_km[i]
        if selection is not None:
            curves.radius_km[row] = farthest_km(pool.locations, gauges[:used], places[row])
    return curves


@kernel
def growth_factors(parameters: Floats, variates: Floats) -> Floats:
    """Each row's curve at that row's Gumbel variate."""
    factors = np.empty(len(variates))
    for row, curve in enumerate(parameters):
        factors[row] = growth_factor(variates[row], segment_starts(int(curve[0]), curve[1]), curve[2:])
    return factors
