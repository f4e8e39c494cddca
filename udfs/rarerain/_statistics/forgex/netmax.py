"""Network maximum (netmax) series, and the effective number of independent gauges behind each year of one."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import exp, log, padded, rank_by_counting
from rarerain._statistics.forgex.pool import NOT_REPORTED, Pool
from rarerain._statistics.forgex.spread import Spread, nominal_area_km2

# Stands for an area of zero, which has no logarithm.
_LEAST_AREA_KM2 = 1e-300


class Netmax(NamedTuple):
    """A network's largest standardised value in each year, ascending, the earlier year first in a tie."""

    size: int
    """The number of gauges in the network."""
    x: Floats
    years: Ints
    """Columns of `Pool.by_year`."""
    ne: Floats


@kernel
def netmax_series(pool: Pool, spread: Spread) -> Netmax:
    """The ranked netmax series of a network, with each year's Ne from equation 6."""
    size = spread.size[0]
    maxima, ne = np.full(pool.by_year.shape[1], NOT_REPORTED), np.empty(len(spread.counts))
    raise_maxima(maxima, pool.by_year, spread.members[:size])
    yearly_ne(spread, pool.log_days, ne)
    return ranked_series(size, maxima, ne)


@vector_kernel
def raise_maxima(maxima: Floats, x_by_year: Floats, gauges: Ints) -> None:
    """Bring more gauges into `maxima`, which holds the largest x of each year so far."""
    for gauge in gauges:
        for year in range(len(maxima)):
            maxima[year] = max(maxima[year], x_by_year[gauge, year])


@vector_kernel
def yearly_ne(spread: Spread, log_days: float, ne: Floats) -> float:
    """Fill `ne`, as long as `spread.counts`, with each year's Ne from equation 6, or 0 if no gauge reported.

    Return their sum, which is the network's effective number of station-years.
    """
    counts, pair_sums_km = spread.counts, spread.pair_sums_km
    effective_years = 0.0
    for year in range(len(ne)):
        area_km2 = nominal_area_km2(counts[year], pair_sums_km[year])
        any_reported = min(counts[year], 1.0)
        ne[year] = any_reported * exp(log_ne(counts[year], area_km2, log_days))
        effective_years += ne[year]
    return effective_years


@inline_kernel
def log_ne(count: float, area_km2: float, log_days: float) -> float:
    """ln Ne of `count` gauges by equation 6, the model of Dales and Reed. Ne is held between 1 and N (our reading)."""
    log_count = log(max(count, 1.0))
    independence = 0.081 + 0.085 * log(max(area_km2, _LEAST_AREA_KM2)) - 0.051 * log_count - 0.027 * log_days
    return log_count * min(max(independence, 0.0), 1.0)


@kernel
def ranked_series(size: int, maxima: Floats, ne: Floats) -> Netmax:
    """Put the yearly maxima and Ne of `size` gauges in order of the maxima, without the years that have none."""
    years = _ascending_years(maxima)
    series = Netmax(size, np.empty(len(years)), years, np.empty(len(years)))
    for rank, year in enumerate(years):
        series.x[rank], series.ne[rank] = maxima[year], ne[year]
    return series


@kernel
def _ascending_years(maxima: Floats) -> Ints:
    """The years that have a netmax, from that of the smallest to that of the largest. Tied years keep their order."""
    year_count, empty_years = len(maxima), 0
    padded_maxima, smaller = np.empty(padded(year_count)), np.empty(padded(year_count), np.int64)
    for year, x in enumerate(maxima):
        padded_maxima[year] = x
        empty_years += x == NOT_REPORTED
    rank_by_counting(padded_maxima, year_count, smaller)
    years, ties_placed = np.empty(year_count, np.int64), np.zeros(year_count, np.int64)
    for year in range(year_count):
        lowest_rank = smaller[year]
        years[lowest_rank + ties_placed[lowest_rank]] = year
        ties_placed[lowest_rank] += 1
    return years[empty_years:]
