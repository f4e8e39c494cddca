"""Calibrating Ne on the gauges round a place, and letting it change with rarity.

Multiplying every year's Ne by one factor moves a plotting position by exactly its log. So a calibration is
a shift of the positions that a prior model gives, as a straight line in the rarity of the netmax.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel
from rarerain._statistics.elementary import count_smaller
from rarerain._statistics.forgex.netmax import Netmax, position
from rarerain._statistics.forgex.pool import Pool

# How far ln Ne / ln N may stray from the prior model, as standard deviations: at a middling rarity, and
# for each unit of the Gumbel variate beyond it. Few years or few gauges cannot outweigh these.
_LEVEL_DOUBT = 0.15
_TILT_DOUBT = 0.04
_MIDDLING_VARIATE = 1.5

# Ne is observed at ranks that fall by this ratio, from the middle one to the third highest. Observations
# share their years, so each counts for half as much as its years would alone.
_RANK_RATIO = 1.6
_WEIGHT_PER_YEAR = 0.5


class Shift(NamedTuple):
    """What is added to the prior model's ln Ne, held so that Ne stays between 1 and N."""

    level: float
    tilt: float
    least: float
    most: float


class Observed(NamedTuple):
    """One element for each netmax at which Ne was observed."""

    ranks: Ints
    shifts: Floats
    years_above: Ints


@kernel
def observe(pool: Pool, gauges: Ints, network: Netmax) -> Observed:
    """Where a netmax belongs is shown by how often single gauges passed it, which needs no model.

    The years above it give the gauges that one such storm takes in. The netmax itself is left out of that
    mean, since it is passed by no gauge and would make every rare storm look local.
    """
    years, station_years = len(network.x), _station_years(pool, gauges, network)
    found, count = Observed(np.empty(32, np.int64), np.empty(32), np.empty(32, np.int64)), 0
    from_top = years // 2
    while from_top >= 3:
        x = network.x[years - from_top]
        years_above = years - count_smaller(network.x, np.nextafter(x, np.inf))
        gauges_above = 0
        for gauge in gauges[: network.size]:
            rank = pool.lengths[gauge] - 1
            while rank >= 0 and pool.ranked[gauge, rank] > x:
                rank -= 1
            gauges_above += pool.lengths[gauge] - 1 - rank
        if years_above:
            chance = gauges_above / years_above * (from_top - 0.44) / (station_years * (1 + 0.12 / years))
            found.ranks[count], found.years_above[count] = years - from_top, years_above
            found.shifts[count] = -math.log(-math.log1p(-min(chance, 0.99))) - position(network.ne, years - from_top)
            count += 1
        from_top = int(from_top / _RANK_RATIO)
    return Observed(found.ranks[:count], found.shifts[:count], found.years_above[:count])


@kernel
def calibrate(pool: Pool, gauges: Ints, networks: list[Netmax], with_rarity: bool) -> list[Shift]:
    """For each network, the posterior mean of a line in ln Ne / ln N. Where observations are few it fades to none.

    A small network sees few storms, and its own would only echo its netmax points. So each also learns from
    all the larger ones.
    """
    shifts = [Shift(0.0, 0.0, 0.0, 0.0) for _ in networks]
    w, wu, wuu, ws, wus = _LEVEL_DOUBT**-2, 0.0, _TILT_DOUBT**-2, 0.0, 0.0
    for k in range(len(networks) - 1, -1, -1):
        network, years, total_ne = networks[k], len(networks[k].x), 0.0
        for ne in network.ne:
            total_ne += ne
        log_n, log_ne = math.log(_station_years(pool, gauges, network) / years), math.log(total_ne / years)
        observed = observe(pool, gauges, network)
        for i, shift in enumerate(observed.shifts):
            weight, u = (
                _WEIGHT_PER_YEAR * observed.years_above[i] * log_n,
                _rarity(observed.ranks[i], years) * with_rarity,
            )
            w, wu, wuu = w + weight * log_n, wu + weight * log_n * u, wuu + weight * log_n * u * u
            ws, wus = ws + weight * shift, wus + weight * u * shift
        tilt = (w * wus - wu * ws) / (w * wuu - wu * wu)
        shifts[k] = Shift(log_n * (ws - tilt * wu) / w, log_n * tilt, -log_ne, log_n - log_ne)
    return shifts


@inline_kernel
def shift_at(shift: Shift, rank: int, years: int) -> float:
    line = shift.level + (shift.tilt * _rarity(rank, years) if shift.tilt else 0.0)
    return min(max(line, shift.least), shift.most)


@kernel
def shifted_position(network: Netmax, shift: Shift, rank: int) -> float:
    return position(network.ne, rank) + shift_at(shift, rank, len(network.ne))


@inline_kernel
def _rarity(rank: int, years: int) -> float:
    return -math.log(-math.log((rank + 0.56) / (years + 0.12))) - _MIDDLING_VARIATE


@inline_kernel
def _station_years(pool: Pool, gauges: Ints, network: Netmax) -> int:
    total = 0
    for i in range(network.size):
        total += pool.lengths[gauges[i]]
    return total
