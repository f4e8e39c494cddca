"""FORGEX from end to end, at one place and at many."""

from typing import Literal, NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, outline_kernel
from rarerain._statistics.forgex.dependence import NO_SHIFT, Shift, calibrate, shifted_position
from rarerain._statistics.forgex.netmax import Netmax
from rarerain._statistics.forgex.networks import expand_networks, pooled_sizes
from rarerain._statistics.forgex.points import Points, select_points
from rarerain._statistics.forgex.pool import MAX_SEGMENTS, Pool, station_years
from rarerain._statistics.forgex.segments import fit_gradients, growth_factor, segment_starts
from rarerain._statistics.forgex.selection import Selection, selected
from rarerain._statistics.forgex.spread import Spread, empty_spread
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.spatial.sphere import farthest_km, within

# Many curves are kept as rows of numbers: P, the reach, then the gradients. P is 0 where there is no curve.
_UNIT_SLICES, _REACH, _FIRST_GRADIENT = range(3)
PARAMETERS = _FIRST_GRADIENT + MAX_SEGMENTS
LEAST_SLICES = 2


class Variant(NamedTuple):
    """The published method does not calibrate Ne, and uses netmax points."""

    calibrates: Literal[True] | None
    """None, unlike False, lets the compiler leave the calibration out."""
    uses_netmax: bool


class Working(NamedTuple):
    """One curve and all that went into it."""

    networks: list[Netmax]
    shifts: list[Shift]
    points: Points
    starts: Floats
    """y at the left end of each segment."""
    gradients: Floats
    reach: float
    """The y beyond which the curve is an extrapolation."""


class Curves(NamedTuple):
    """One row for each place. Where there is no curve, the sizes describe all gauges in range."""

    parameters: Floats
    gauges: Ints
    station_years: Ints
    radius_km: Floats


@outline_kernel
def growth_curve(pool: Pool, gauges: Ints, sizes: Ints, variant: Variant, spreads: tuple[Spread, Spread]) -> Working:
    """The FORGEX growth curve from gauges in order of distance, whose first P networks have these `sizes`."""
    networks = expand_networks(pool, gauges, sizes, spreads[0], spreads[1])
    shifts = _local_shifts(pool, gauges, networks, variant.calibrates)
    reach = _reach(networks[-1], shifts[-1], len(sizes), variant.uses_netmax)
    starts = segment_starts(len(sizes), reach)
    points = select_points(pool, gauges, networks, shifts, starts, variant.uses_netmax)
    gradients = fit_gradients(points.y, points.x, starts)
    return Working(networks, shifts, points, starts, gradients, reach)


@kernel
def growth_curves(
    pool: Pool, places: Floats, radius_km: float, variant: Variant, selection: Selection | None = None
) -> Curves:
    """`growth_curve` at each place, given as a unit vector, with `radius_km` as the paper's distmax.

    This is fastest when each place is near the one before. With no `selection`, networks are circles.
    """
    curves = _blank_curves(len(places))
    spreads = empty_spread(pool), empty_spread(pool)
    for row in range(len(places)):
        if selection is None:
            gauges, distances_km = within(pool.locations, places[row], radius_km)
        else:
            gauges, distances_km = selected(pool.locations, places[row], radius_km, selection, row)
        sizes = pooled_sizes(pool, gauges)
        if len(sizes) >= LEAST_SLICES:
            working = growth_curve(pool, gauges, sizes, variant, spreads)
            _write_parameters(curves.parameters[row], len(sizes), working.reach, working.gradients)
            gauges = gauges[: working.networks[-1].size]
        curves.gauges[row] = len(gauges)
        curves.station_years[row] = station_years(pool.lengths, gauges)
        if selection is not None:  # In an ellipse the last gauge need not be the farthest.
            curves.radius_km[row] = farthest_km(pool.locations, gauges, places[row])
        elif len(gauges):
            curves.radius_km[row] = distances_km[len(gauges) - 1]
    return curves


@kernel
def growth_factors(parameters: Floats, variates: Floats) -> Floats:
    """x on each row's curve at that row's Gumbel variate y (equation 4)."""
    factors = np.empty(len(variates))
    for row, curve in enumerate(parameters):
        starts = segment_starts(int(curve[_UNIT_SLICES]), curve[_REACH])
        factors[row] = growth_factor(variates[row], starts, curve[_FIRST_GRADIENT:])
    return factors


@kernel
def _local_shifts(pool: Pool, gauges: Ints, networks: list[Netmax], calibrates: Literal[True] | None) -> list[Shift]:
    """What each network adds to the ln Ne of equation 6. In the published method that is nothing."""
    if calibrates is None:
        return [NO_SHIFT for _ in range(len(networks))]
    return calibrate(pool, gauges, networks, True)


@outline_kernel
def _reach(largest: Netmax, shift: Shift, unit_slices: int, uses_netmax: bool) -> float:
    """y of the largest network's third highest netmax point, or without netmax points the end of the unit slices."""
    if uses_netmax:
        return shifted_position(largest, shift, len(largest.x) - 3)
    return MEDIAN_VARIATE + unit_slices - 1


@outline_kernel
def _blank_curves(count: int) -> Curves:
    """Rows for `count` places, none with a curve yet."""
    return Curves(np.zeros((count, PARAMETERS)), np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count))


@inline_kernel
def _write_parameters(parameters: Floats, unit_slices: int, reach: float, gradients: Floats) -> None:
    """Keep a curve as the row of numbers that `growth_factors` reads."""
    parameters[_UNIT_SLICES], parameters[_REACH] = unit_slices, reach
    for segment in range(len(gradients)):
        parameters[_FIRST_GRADIENT + segment] = gradients[segment]
