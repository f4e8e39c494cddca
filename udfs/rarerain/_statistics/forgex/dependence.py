"""Calibrating Ne on the gauges round a place, and letting it change with rarity. This is ours, not the paper's.

Multiplying every year's Ne by one factor moves a plotting position by exactly its log. So a calibration is
a shift of the positions that a prior model gives, as a straight line in the rarity of the netmax.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, outline_kernel, vector_kernel
from rarerain._statistics.forgex.netmax import Netmax
from rarerain._statistics.forgex.pool import Pool, station_years
from rarerain._statistics.forgex.positions import gringorten_chance, gumbel_variate, position, total

# How far ln Ne / ln N may stray from the prior model, as standard deviations: at a middling rarity, and
# for each unit of the Gumbel variate beyond it. Few years or few gauges cannot outweigh these.
_LEVEL_DOUBT = 0.15
_TILT_DOUBT = 0.04
_MIDDLING_VARIATE = 1.5

# Ne is observed at places from the top that fall by this ratio, from the middle one to the third highest.
# Observations share their years, so each counts for half as much as its years would alone.
_PLACE_RATIO = 1.6
_HIGHEST_PLACE = 3
_WEIGHT_PER_YEAR = 0.5
_MOST_OBSERVATIONS = 32

# A chance of 1 would have no Gumbel variate.
_GREATEST_CHANCE = 0.99


class Shift(NamedTuple):
    """What is added to the prior model's ln Ne: level + tilt * rarity, held so that Ne stays between 1 and N."""

    level: float
    tilt: float
    least: float
    most: float


NO_SHIFT = Shift(0.0, 0.0, 0.0, 0.0)


class Observed(NamedTuple):
    """One element for each netmax at which Ne was observed."""

    ranks: Ints
    shifts: Floats
    """The observed ln Ne, less the prior model's."""
    years_above: Ints


class _Evidence(NamedTuple):
    """The weighted sums from which least squares fits a line, departure = level + tilt * rarity."""

    weight: float
    rarity: float
    rarity_squared: float
    departure: float
    rarity_by_departure: float


# The prior counts as evidence that both the level and the tilt are zero.
_PRIOR = _Evidence(_LEVEL_DOUBT**-2, 0.0, _TILT_DOUBT**-2, 0.0, 0.0)


@kernel
def calibrate(pool: Pool, gauges: Ints, networks: list[Netmax], with_rarity: bool) -> list[Shift]:
    """For each network, the posterior mean of a line in ln Ne / ln N. Where observations are few it fades to none.

    A small network sees few storms, and its own would only echo its netmax points. So each also learns from
    all the larger ones.
    """
    shifts, evidence = [NO_SHIFT for _ in networks], _PRIOR
    for number in range(len(networks) - 1, -1, -1):
        network, years = networks[number], len(networks[number].x)
        log_n = math.log(station_years(pool.lengths, gauges[: network.size]) / years)
        log_ne = math.log(total(network.ne) / years)
        evidence = _add_evidence(evidence, observe(pool, gauges, network), years, log_n, with_rarity)
        level, tilt = _fit_line(evidence)
        shifts[number] = Shift(log_n * level, log_n * tilt, -log_ne, log_n - log_ne)
    return shifts


@kernel
def observe(pool: Pool, gauges: Ints, network: Netmax) -> Observed:
    """Where a netmax belongs on the y axis is shown by how often single gauges passed it, which needs no model.

    One gauge's chance of passing it is the network's chance, times the share of the gauges that such a storm takes in.
    The years above the netmax give that share. Its own year is left out, since no gauge passed it then, and that would
    make every rare storm look local.
    """
    members, years = gauges[: network.size], len(network.x)
    mean_reporting = station_years(pool.lengths, members) / years
    ranks, counts = np.empty(_MOST_OBSERVATIONS, np.int64), np.empty(_MOST_OBSERVATIONS, np.int64)
    shifts, found = np.empty(_MOST_OBSERVATIONS), 0
    place_from_top = years // 2
    while place_from_top >= _HIGHEST_PLACE:
        rank = years - place_from_top
        years_above = _count_above(network.x, network.x[rank])
        if years_above:
            share_taken_in = _station_years_above(pool, members, network.x[rank]) / years_above / mean_reporting
            chance = min(gringorten_chance(place_from_top, years) * share_taken_in, _GREATEST_CHANCE)
            ranks[found], counts[found] = rank, years_above
            shifts[found] = gumbel_variate(chance) - position(network.ne, rank)
            found += 1
        place_from_top = int(place_from_top / _PLACE_RATIO)
    return Observed(ranks[:found], shifts[:found], counts[:found])


@inline_kernel
def shift_at(shift: Shift, rank: int, years: int) -> float:
    """What is added to ln Ne, and so to y, at one rank of a netmax series."""
    line = shift.level + (shift.tilt * _rarity(rank, years) if shift.tilt else 0.0)
    return min(max(line, shift.least), shift.most)


@outline_kernel
def shifted_position(network: Netmax, shift: Shift, rank: int) -> float:
    """y of a netmax point under the calibrated Ne."""
    return position(network.ne, rank) + shift_at(shift, rank, len(network.ne))


@vector_kernel
def _add_evidence(evidence: _Evidence, observed: Observed, years: int, log_n: float, with_rarity: bool) -> _Evidence:
    """Add a network's observations. A departure is a shift over ln N, so its weight is the shift's times (ln N)²."""
    for row in range(len(observed.ranks)):
        rarity = _rarity(observed.ranks[row], years) if with_rarity else 0.0
        weight_of_shift = _WEIGHT_PER_YEAR * observed.years_above[row]
        weight = weight_of_shift * log_n * log_n
        weighted_departure = weight_of_shift * log_n * observed.shifts[row]
        evidence = _Evidence(
            evidence.weight + weight,
            evidence.rarity + weight * rarity,
            evidence.rarity_squared + weight * rarity * rarity,
            evidence.departure + weighted_departure,
            evidence.rarity_by_departure + weighted_departure * rarity,
        )
    return evidence


@inline_kernel
def _fit_line(evidence: _Evidence) -> tuple[float, float]:
    """The level and the tilt of ln Ne / ln N, by solving the two normal equations."""
    determinant = evidence.weight * evidence.rarity_squared - evidence.rarity**2
    tilt = (evidence.weight * evidence.rarity_by_departure - evidence.rarity * evidence.departure) / determinant
    return (evidence.departure - tilt * evidence.rarity) / evidence.weight, tilt


@inline_kernel
def _rarity(rank: int, years: int) -> float:
    """How far a rank's Gringorten position (equations 2 and 3) lies beyond a middling one, in units of y."""
    return gumbel_variate(gringorten_chance(years - rank, years)) - _MIDDLING_VARIATE


@vector_kernel
def _station_years_above(pool: Pool, gauges: Ints, x: float) -> int:
    """How many of the gauges' standardised maxima exceed x."""
    count = 0
    for gauge in gauges:
        count += _count_above(pool.ranked[gauge][: pool.lengths[gauge]], x)
    return count


@inline_kernel
def _count_above(ascending: Floats, x: float) -> int:
    """How many of some ascending values exceed x."""
    rank = len(ascending) - 1
    while rank >= 0 and ascending[rank] > x:
        rank -= 1
    return len(ascending) - 1 - rank
