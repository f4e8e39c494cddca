"""FORGE and CRC-FORGE: the largest storms of ever wider networks, plotted on their effective station-years.

FORGE is outlined in the section of that name in Reed et al. (1999). Here x is a depth over its gauge's mean.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import exp, log, padded
from rarerain._statistics.forgex.dependence import NO_SHIFT, Shift, calibrate, shift_at
from rarerain._statistics.forgex.netmax import Netmax, raise_maxima, ranked_series, yearly_ne
from rarerain._statistics.forgex.pool import NOT_REPORTED, Pool, station_years
from rarerain._statistics.forgex.positions import gringorten_chance, gumbel_variate, total
from rarerain._statistics.forgex.spread import add_gauge, empty_spread
from rarerain._statistics.moments.gev import unit_gev
from rarerain._statistics.storms import Peaks, largest_storms

STORMS_PER_NETWORK = 6
SMALLEST_NETWORK = 3
DEPENDENCE = ("variable", "constant", "dales_reed")
_VARIABLE, _DALES_REED = DEPENDENCE.index("variable"), DEPENDENCE.index("dales_reed")

# A network with more than this share of the gauges in range would add little to the last, which has them all.
_LARGEST_SHARE = 0.75

# The search for the GEV's shape. Each grid has five steps to either side, and spans two steps of the one before.
_SHAPE_LIMIT = 0.6
_GRIDS, _FIRST_STEP, _STEPS_EACH_SIDE = 7, 0.1, 5
# Stands for a shape of zero, by which the GEV's formula would divide.
_NEARLY_GUMBEL = 1e-7


class ForgePoints(NamedTuple):
    """One element for each storm of each network."""

    y: Floats
    x: Floats
    network_size: Ints
    gauge: Ints
    year: Ints
    effective_years: Floats
    """The network's independent station-years, at the storm's rarity."""
    correlation: Floats
    """The mean correlation between the annual maxima of the network's gauges."""


@kernel
def forge_points(pool: Pool, peaks: Peaks, scores: Floats, gauges: Ints, dependence: int) -> ForgePoints:
    """Each network's largest storms, at Gringorten's positions (equations 2 and 3) in its effective station-years.

    There must be three or more `gauges`, in order of distance. `scores` are their maxima as anomalies, and
    `dependence` is an index into `DEPENDENCE`.
    """
    networks, correlations = _doubling_networks(pool, scores, gauges, dependence == _DALES_REED)
    shifts = _local_shifts(pool, gauges, networks, dependence)
    points, row = _room_for_points(STORMS_PER_NETWORK * len(networks)), 0
    for number, network in enumerate(networks):
        years = len(network.ne)
        storms = largest_storms(peaks, gauges[: network.size], STORMS_PER_NETWORK, STORMS_PER_NETWORK * network.size)
        for storm in range(min(len(storms.x), years)):
            effective_years = total(network.ne) * math.exp(shift_at(shifts[number], years - 1 - storm, years))
            points.y[row] = gumbel_variate(gringorten_chance(storm + 1, effective_years))
            points.x[row] = storms.x[storm]
            points.gauge[row], points.year[row] = storms.gauges[storm], storms.years[storm]
            points.network_size[row], points.correlation[row] = network.size, correlations[number]
            points.effective_years[row] = effective_years
            row += 1
    return _first_points(points, row)


@kernel
def fit_shape(y: Floats, x: Floats, cv: float) -> tuple[float, float, float]:
    """Location, scale and shape of the GEV with a mean of 1 and this L-CV that passes nearest the points.

    The shape is found by least squares in x, on ever finer grids.
    """
    best_shape, least_squares, step = 0.0, np.inf, _FIRST_STEP
    for _ in range(_GRIDS):
        centre = best_shape
        for offset in range(-_STEPS_EACH_SIDE, _STEPS_EACH_SIDE + 1):
            shape = min(max(centre + offset * step, -_SHAPE_LIMIT), _SHAPE_LIMIT)
            squares = _squared_misfit(y, x, cv, shape)
            if squares < least_squares:
                best_shape, least_squares = shape, squares
        step /= _STEPS_EACH_SIDE
    location, scale = unit_gev(cv, best_shape)
    return location, scale, best_shape


@kernel
def _local_shifts(pool: Pool, gauges: Ints, networks: list[Netmax], dependence: int) -> list[Shift]:
    """What each network adds to the prior model's ln Ne. Equation 6 is used as it stands."""
    if dependence == _DALES_REED:
        return [NO_SHIFT for _ in networks]
    return calibrate(pool, gauges, networks, dependence == _VARIABLE)


@kernel
def _squared_misfit(y: Floats, x: Floats, cv: float, shape: float) -> float:
    """The sum of squared differences between x and a GEV's quantile, location + scale (1 - exp(-shape y)) / shape."""
    location, scale = unit_gev(cv, shape)
    shape = shape if abs(shape) > _NEARLY_GUMBEL else _NEARLY_GUMBEL
    squares = 0.0
    for point in range(len(y)):
        squares += (location + scale * (1 - exp(-shape * y[point])) / shape - x[point]) ** 2
    return squares


@kernel
def _doubling_networks(pool: Pool, scores: Floats, gauges: Ints, by_uk_model: bool) -> tuple[list[Netmax], list[float]]:
    """Netmax series and mean correlations of the nearest 3, 6, 12 and so on, and last of all gauges in range.

    Ne comes from equation 6, or else from the correlation.
    """
    years = scores.shape[1]
    spread, maxima, ne = empty_spread(pool), np.full(years, NOT_REPORTED), np.empty(padded(years))
    counts, score_sums = np.zeros(years), np.zeros(years)
    networks, correlations, size = [], [], 0
    while size < len(gauges):
        joining = gauges[size : _next_size(size, len(gauges))]
        size += len(joining)
        raise_maxima(maxima, pool.by_year, joining)
        _add_scores(counts, score_sums, pool.by_year, scores, joining)
        correlations.append(_mean_correlation(counts, score_sums, station_years(pool.lengths, gauges[:size])))
        if by_uk_model:
            for gauge in joining:
                add_gauge(spread, pool, gauge)
            yearly_ne(spread, pool.log_days, ne)
        else:
            _ne_from_correlation(counts, correlations[-1], ne)
        networks.append(ranked_series(size, maxima, ne))
    return networks, correlations


@inline_kernel
def _next_size(size: int, in_range: int) -> int:
    """The number of gauges in the network after one of `size`."""
    doubled = max(2 * size, SMALLEST_NETWORK)
    return doubled if doubled <= _LARGEST_SHARE * in_range else in_range


@vector_kernel
def _add_scores(counts: Floats, score_sums: Floats, x_by_year: Floats, scores: Floats, gauges: Ints) -> None:
    """Bring more gauges into each year's number reporting, N, and its sum of anomalies."""
    for gauge in gauges:
        for year in range(len(counts)):
            counts[year] += x_by_year[gauge, year] != NOT_REPORTED
            score_sums[year] += scores[gauge, year]


@kernel
def _mean_correlation(counts: Floats, score_sums: Floats, summed_lengths: int) -> float:
    """The mean product of two gauges' anomalies in one year, held between 0 and 1.

    The square of a year's sum holds the products of all its pairs, and also each anomaly's own square. Anomalies have
    a variance of 1, so those squares add up to the summed record lengths.
    """
    products, pairs = -float(summed_lengths), 0.0
    for year in range(len(counts)):
        products += score_sums[year] ** 2
        pairs += counts[year] * (counts[year] - 1)
    return min(max(products / max(pairs, 1.0), 0.0), 1.0)


@vector_kernel
def _ne_from_correlation(counts: Floats, correlation: float, ne: Floats) -> None:
    """Fill `ne` with the prior model's value in each year: N to the power of 1 - correlation."""
    for year in range(len(counts)):
        ne[year] = exp(log(max(counts[year], 1.0)) * (1 - correlation))


@kernel
def _room_for_points(room: int) -> ForgePoints:
    """Empty arrays for that many points."""
    sizes, gauges, years = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    return ForgePoints(np.empty(room), np.empty(room), sizes, gauges, years, np.empty(room), np.empty(room))


@kernel
def _first_points(points: ForgePoints, count: int) -> ForgePoints:
    """The rows that were filled."""
    y, x, sizes, gauges, years, lengths, correlations = points
    return ForgePoints(
        y[:count], x[:count], sizes[:count], gauges[:count], years[:count], lengths[:count], correlations[:count]
    )
