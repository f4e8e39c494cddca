"""Network maximum series, their effective numbers of gauges, and their plotting positions."""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import exp, log, padded, rank_by_counting
from rarerain._statistics.forgex.pool import Pool
from rarerain._statistics.forgex.spread import Spread, nominal_area_km2

# One less Gringorten's constant of 0.44.
_OWN_SHARE = 0.56


class Netmax(NamedTuple):
    """A network's largest standardised value in each year, ascending, the earlier year first in a tie."""

    size: int
    x: Floats
    years: Ints
    ne: Floats


@inline_kernel
def log_ne(count: float, area_km2: float, log_days: float) -> float:
    """Equation 6, the model of Dales and Reed, held between total dependence and independence."""
    log_count = log(max(count, 1.0))
    bracket = 0.081 + 0.085 * log(max(area_km2, 1e-300)) - 0.051 * log_count - 0.027 * log_days
    return log_count * min(max(bracket, 0.0), 1.0)


@vector_kernel
def yearly_ne(spread: Spread, log_days: float, out: Floats) -> float:
    """Fill `out`, as long as `spread.counts`, with each year's Ne, or 0 if no gauge reported. Return their sum."""
    counts, pair_sums_km = spread.counts, spread.pair_sums_km
    total = 0.0
    for year in range(len(out)):
        area_km2 = nominal_area_km2(counts[year], pair_sums_km[year])
        ne = min(counts[year], 1.0) * exp(log_ne(counts[year], area_km2, log_days))
        out[year] = ne
        total += ne
    return total


@vector_kernel
def raise_maxima(maxima: Floats, pool: Pool, gauges: Ints) -> None:
    """Bring more gauges into a netmax series, in which -1 marks a year that none reported."""
    by_year = pool.by_year
    for gauge in gauges:
        for year in range(len(maxima)):
            maxima[year] = max(maxima[year], by_year[gauge, year])


@kernel
def netmax_series(pool: Pool, spread: Spread) -> Netmax:
    size = spread.size[0]
    maxima, ne = np.full(pool.by_year.shape[1], -1.0), np.empty(len(spread.counts))
    raise_maxima(maxima, pool, spread.members[:size])
    yearly_ne(spread, pool.log_days, ne)
    return ranked_series(size, maxima, ne)


@kernel
def ranked_series(size: int, maxima: Floats, ne: Floats) -> Netmax:
    years = _ascending_years(maxima)
    series = Netmax(size, np.empty(len(years)), years, np.empty(len(years)))
    for rank, year in enumerate(years):
        series.x[rank], series.ne[rank] = maxima[year], ne[year]
    return series


@kernel
def top_position(top_ne: float, other_ne: float) -> float:
    """`position` of the highest rank, which has a closed form. `other_ne` sums all other years."""
    own = _OWN_SHARE * top_ne
    return -math.log(math.log1p(own / (own + other_ne)) / top_ne)


@vector_kernel
def position(ne: Floats, rank: int) -> float:
    """The likelihood plotting position y of a rank, counted from 0 (our reading of Jones 1997).

    With s for Ne and u = exp(y), it is the one root of

        sum(s[j] / expm1(s[j] / u), j > r) + 0.56 s[r] / expm1(s[r] / u) = 0.56 s[r] + sum(s[j], j < r)

    The left side rises with u and is convex and nearly straight, so Halley's method needs two or three
    steps from the root that equal Ne would give.
    """
    target = _OWN_SHARE * ne[rank]
    for below in range(rank):
        target += ne[below]
    upper = ne[rank:]
    above_count, above_ne = len(upper) - 1 + _OWN_SHARE, (_OWN_SHARE - 1) * ne[rank]
    for above in range(len(upper)):
        above_ne += upper[above]
    u = above_ne / above_count / math.log1p(above_ne / target)
    for _ in range(100):
        excess, slope, bend, t = -target, 0.0, 0.0, 1 / u
        for above in range(len(upper)):
            s = upper[above]
            term = s / (exp(s * t) - 1)
            share = _OWN_SHARE if above == 0 else 1.0
            excess += share * term
            term_slope = share * term * (term + s) * t * t
            slope += term_slope
            bend += term_slope * ((2 * term + s) * t - 2) * t
        step = excess / max(slope - excess * bend / (2 * slope), slope / 2)
        u = max(u - step, u / 4)
        if abs(step) < 1e-4 * u:  # The error left is about the cube of this.
            break
    return math.log(u)


@kernel
def _ascending_years(maxima: Floats) -> Ints:
    """Years that have a netmax, ranked by counting: stable, and free of branches that mispredict."""
    years, ties = np.empty(len(maxima), np.int64), np.zeros(len(maxima), np.int64)
    values, ranks, absent = np.empty(padded(len(maxima))), np.empty(padded(len(maxima)), np.int64), 0
    for year, value in enumerate(maxima):
        values[year] = value
        absent += value < 0
    rank_by_counting(values, len(maxima), ranks)
    for year in range(len(maxima)):
        years[ranks[year] + ties[ranks[year]]] = year
        ties[ranks[year]] += 1
    return years[absent:]
