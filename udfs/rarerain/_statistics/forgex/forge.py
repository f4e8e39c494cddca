"""FORGE and CRC-FORGE: the largest storms of ever wider networks, plotted on their effective station-years."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.elementary import exp, log
from rarerain._statistics.forgex.dependence import Shift, calibrate, shift_at
from rarerain._statistics.forgex.netmax import Netmax, raise_maxima, ranked_series, yearly_ne
from rarerain._statistics.forgex.pool import Pool
from rarerain._statistics.forgex.spread import add_gauge, empty_spread
from rarerain._statistics.moments.gev import unit_gev
from rarerain._statistics.storms import Peaks, largest_storms

STORMS_PER_NETWORK = 6
SMALLEST_NETWORK = 3
DEPENDENCE = ("variable", "constant", "dales_reed")
_VARIABLE, _DALES_REED = DEPENDENCE.index("variable"), DEPENDENCE.index("dales_reed")


class ForgePoints(NamedTuple):
    """One element for each storm of each network."""

    y: Floats
    x: Floats
    network_size: Ints
    gauge: Ints
    year: Ints
    effective_years: Floats
    correlation: Floats


@kernel
def forge_points(pool: Pool, peaks: Peaks, scores: Floats, gauges: Ints, dependence: int) -> ForgePoints:
    """From three or more gauges in order of distance. `scores` are their maxima as anomalies."""
    networks, correlations = _networks(pool, scores, gauges, dependence == _DALES_REED)
    shifts = [Shift(0.0, 0.0, 0.0, 0.0) for _ in networks]
    if dependence != _DALES_REED:
        shifts = calibrate(pool, gauges, networks, dependence == _VARIABLE)
    room, count = STORMS_PER_NETWORK * len(networks), 0
    y, x, lengths, mean_correlations = np.empty(room), np.empty(room), np.empty(room), np.empty(room)
    sizes, of_gauge, of_year = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    for k, network in enumerate(networks):
        years, total_ne = len(network.ne), 0.0
        for ne in network.ne:
            total_ne += ne
        storms = largest_storms(peaks, gauges[: network.size], STORMS_PER_NETWORK, STORMS_PER_NETWORK * network.size)
        for place in range(min(len(storms.x), years)):
            lengths[count] = total_ne * math.exp(shift_at(shifts[k], years - 1 - place, years))
            y[count], x[count] = -math.log(-math.log1p(-(place + 0.56) / (lengths[count] + 0.12))), storms.x[place]
            sizes[count], of_gauge[count], of_year[count] = network.size, storms.gauges[place], storms.years[place]
            mean_correlations[count] = correlations[k]
            count += 1
    return ForgePoints(
        y[:count],
        x[:count],
        sizes[:count],
        of_gauge[:count],
        of_year[:count],
        lengths[:count],
        mean_correlations[:count],
    )


@kernel
def fit_shape(y: Floats, x: Floats, cv: float) -> tuple[float, float, float]:
    """The GEV with a mean of 1 and this L-CV that passes nearest the points, by least squares on finer grids."""
    best, least, step = 0.0, np.inf, 0.1
    for _ in range(7):
        centre = best
        for offset in range(-5, 6):
            k = min(max(centre + offset * step, -0.6), 0.6)
            location, scale = unit_gev(cv, k)
            squares, safe_k = 0.0, k if abs(k) > 1e-7 else 1e-7
            for i in range(len(y)):
                squares += (location + scale * (1 - exp(-safe_k * y[i])) / safe_k - x[i]) ** 2
            if squares < least:
                best, least = k, squares
        step /= 5
    location, scale = unit_gev(cv, best)
    return location, scale, best


@kernel
def _networks(pool: Pool, scores: Floats, gauges: Ints, by_uk_model: bool) -> tuple[list[Netmax], list[float]]:
    """Networks of 3, 6, 12 and so on, then all in range. The prior model is Ne = N to the power of 1 - correlation."""
    years = scores.shape[1]
    spread, networks, correlations = empty_spread(pool), [], []
    maxima, counts, sums, ne = np.full(years, -1.0), np.zeros(years), np.zeros(years), np.empty(len(spread.counts))
    size, squares = 0, 0.0
    while size < len(gauges):
        wanted = max(2 * size, SMALLEST_NETWORK)
        wanted = wanted if 4 * wanted <= 3 * len(gauges) else len(gauges)
        for gauge in gauges[size:wanted]:
            squares += pool.lengths[gauge]
            for year in range(years):
                counts[year] += pool.by_year[gauge, year] >= 0
                sums[year] += scores[gauge, year]
            if by_uk_model:
                add_gauge(spread, pool, gauge)
        raise_maxima(maxima, pool, gauges[size:wanted])
        size, products, pairs = wanted, -squares, 0.0
        for year in range(years):
            products, pairs = products + sums[year] ** 2, pairs + counts[year] * (counts[year] - 1)
        correlations.append(min(max(products / max(pairs, 1.0), 0.0), 1.0))
        for year in range(years):
            ne[year] = exp(log(max(counts[year], 1.0)) * (1 - correlations[-1]))
        if by_uk_model:
            yearly_ne(spread, pool.log_days, ne)
        networks.append(ranked_series(size, maxima, ne))
    return networks, correlations
