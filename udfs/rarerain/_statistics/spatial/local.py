"""Kriging with a variogram fitted round each place, and with a drift where the place has one.

A local variogram follows the terrain, and makes a result depend on nearby gauges alone, so that one
late gauge never refits a continent. Every weight fades to nothing at the edge of its neighbourhood, so the
result has no jumps (after Rivoirard and Romary 2011).
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel, outline_kernel
from rarerain._statistics.linear import dot
from rarerain._statistics.spatial.drift import drift_offsets, drift_slope
from rarerain._statistics.spatial.fading import FADES_FROM, fade
from rarerain._statistics.spatial.kriging import factor_system, kriging_weights
from rarerain._statistics.spatial.local_variogram import local_variogram
from rarerain._statistics.spatial.sphere import Locations, Neighbours, distances_km, nearest, within
from rarerain._statistics.spatial.variogram import Variogram, to_semivariances

# A neighbourhood reaches well past its nearest gauge, or all its weights would be fading at once.
MARGIN_KM = 50.0
_LEAST_WIDTH = 1.4

_FAINTEST = 1e-5

# A record stands against its neighbours once it differs from them by this many of its standard errors.
_STANDS_OUT = 2.5


class Field(NamedTuple):
    """Values at gauges. The sampling variance of each is about its unit variance over its record length."""

    locations: Locations
    values: Floats
    unit_variances: Floats
    lengths: Ints
    drifts: Floats
    """A row for each descriptor, best first, NaN where unknown, and scaled so that a slope of 1 is plausible."""
    usual_slopes: Floats
    """For each descriptor, or 0 if only the gauges can tell."""
    most_nugget: float = math.inf
    own_km: float = 0.0
    """How far the nugget, and whatever else sets a gauge apart, belongs to the ground round it. 0 smooths them away."""


class Targets(NamedTuple):
    """The places to krige at, as unit vectors, with a row of `drifts` for each of the field's descriptors."""

    vectors: Floats
    drifts: Floats
    certainties: Floats
    """How far each descriptor is the place's own, from 0 to 1."""
    left_out: Ints
    """A gauge that each place must do without, or -1."""


class Neighbourhood(NamedTuple):
    """How many gauges are used round a place, and how near the nearest of them must be."""

    kriged: int
    """How many of the nearest gauges get a weight."""
    sampled: int
    """How many of the nearest gauges the variogram is fitted to."""
    radius_km: float


class Interpolated(NamedTuple):
    """The result of kriging, with one row for each place. The value is NaN where no gauge is in range."""

    values: Floats
    variances: Floats
    sampling_variances: Floats
    """The part of the variance that is due to the gauges' short records."""
    drifts: Ints
    """The descriptor that was used most, or -1."""
    gauges: Ints
    """Those that got a weight, padded with -1."""
    weights: Floats
    nearest_km: Floats
    search_km: Floats
    """No gauge farther away than this could have changed the result."""


class _Sample(NamedTuple):
    """The gauges round one place, nearest first."""

    distances_km: Floats
    between_km: Floats
    presence: Floats
    values: Floats
    noise: Floats
    diameter_km: float


@kernel
def interpolate(field: Field, targets: Targets, neighbourhood: Neighbourhood) -> Interpolated:
    """Krige the gauges' values at each place, as they would be with the place's descriptors.

    The weights are those of ordinary kriging (Witter 1984, equation 2.23). Values keep their unit, and variances are in
    its square.
    """
    count = len(targets.vectors)
    result = Interpolated(
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full(count, -1),
        np.full((count, neighbourhood.kriged), -1),
        np.full((count, neighbourhood.kriged), 0.0),
        np.full(count, neighbourhood.radius_km),
        np.full(count, neighbourhood.radius_km),
    )
    for row, left_out in enumerate(targets.left_out):
        near, edge_km = _neighbours(field.locations, targets.vectors[row], left_out, neighbourhood)
        if not len(near.indices):
            continue
        sample = _sample(field, near, edge_km)
        result.drifts[row], doubts = _carry_to_place(sample, field, near.indices, targets, row)
        kriged_km = _edge_km(near.distances_km, neighbourhood.kriged, edge_km)
        weights, result.values[row], variance = _krige(sample, kriged_km, field.most_nugget, field.own_km)
        result.sampling_variances[row] = dot(weights * weights, sample.noise)
        for doubt in doubts:
            variance += dot(weights, doubt) ** 2
        result.variances[row], result.nearest_km[row], result.search_km[row] = variance, near.distances_km[0], edge_km
        for i, gauge in enumerate(near.indices[: min(len(weights), neighbourhood.kriged)]):
            result.gauges[row, i], result.weights[row, i] = gauge, weights[i]
    return result


@kernel
def pair_distances_km(locations: Locations, gauges: Ints) -> Floats:
    """Give the great-circle distances between gauges in a lower triangle. The rest is zero."""
    axes, distances = np.empty((3, len(gauges))), np.zeros((len(gauges), len(gauges)))
    for i, gauge in enumerate(gauges):
        for axis in range(3):
            axes[axis, i] = locations.vectors[gauge, axis]
        distances_km(locations.vectors[gauge], axes, i, distances[i])
    return distances


@outline_kernel
def _neighbours(
    locations: Locations, place: Floats, left_out: int, neighbourhood: Neighbourhood
) -> tuple[Neighbours, float]:
    """Find the gauges that the variogram is fitted to, and the distance in km at which they have faded away."""
    wanted, radius_km = max(neighbourhood.kriged, neighbourhood.sampled), neighbourhood.radius_km
    near = _without(nearest(locations, place, wanted + 1 + (left_out >= 0), radius_km + MARGIN_KM), left_out)
    if not len(near.indices) or near.distances_km[0] > radius_km:
        return Neighbours(near.indices[:0], near.distances_km[:0]), radius_km
    edge_km = _edge_km(near.distances_km, wanted, max(radius_km, near.distances_km[0] + MARGIN_KM))
    if len(near.indices) > wanted and edge_km > near.distances_km[wanted]:
        near = _without(within(locations, place, edge_km), left_out)
    count = _count_present(near.distances_km, edge_km)
    return Neighbours(near.indices[:count], near.distances_km[:count]), edge_km


@kernel
def _edge_km(ascending_km: Floats, wanted: int, most_km: float) -> float:
    """Give the distance of the first gauge beyond those wanted. Unlike the set of them, it never jumps."""
    if len(ascending_km) <= wanted:
        return most_km
    return min(max(ascending_km[wanted], _LEAST_WIDTH * ascending_km[0] + 1), most_km)


@kernel
def _count_present(ascending_km: Floats, edge_km: float) -> int:
    """Count the gauges that have not faded away before the edge."""
    count = 0
    while count < len(ascending_km) and fade(ascending_km[count], FADES_FROM * edge_km, edge_km) > _FAINTEST:
        count += 1
    return count


@kernel
def _without(near: Neighbours, gauge: int) -> Neighbours:
    """Remove one gauge from the neighbours, reusing their arrays."""
    kept = 0
    for i in range(len(near.indices)):
        near.indices[kept], near.distances_km[kept] = near.indices[i], near.distances_km[i]
        kept += near.indices[i] != gauge
    return Neighbours(near.indices[:kept], near.distances_km[:kept])


@kernel
def _sample(field: Field, near: Neighbours, edge_km: float) -> _Sample:
    """Gather the neighbours' values, their distances, their presence and their sampling variances."""
    count = len(near.indices)
    presence, values, noise = np.empty(count), np.empty(count), np.empty(count)
    unit_variance = extent_km = 0.0
    for i, gauge in enumerate(near.indices):
        presence[i], values[i] = fade(near.distances_km[i], FADES_FROM * edge_km, edge_km), field.values[gauge]
        unit_variance += presence[i] * field.unit_variances[gauge]
        extent_km = max(extent_km, presence[i] * near.distances_km[i])
    unit_variance /= presence.sum()  # One record says little of its own spread, so the neighbours share theirs.
    for i, gauge in enumerate(near.indices):
        noise[i] = unit_variance / field.lengths[gauge]
    between_km = pair_distances_km(field.locations, near.indices)
    return _Sample(near.distances_km, between_km, presence, values, noise, max(2 * extent_km / FADES_FROM, 1.0))


@kernel
def _carry_to_place(sample: _Sample, field: Field, gauges: Ints, targets: Targets, row: int) -> tuple[int, Floats]:
    """Take the drift out of the sample's values. Each descriptor does what the better ones have left undone.

    Gives the descriptor that did most, and for each what one standard error of its slope does to the values.
    """
    doubts, chief, most, left = np.zeros((len(field.drifts), len(gauges))), -1, 0.0, 1.0
    for which, usual in enumerate(field.usual_slopes):
        at_place, certainty = targets.drifts[which, row], targets.certainties[which, row]
        if not left * certainty > 0 or math.isnan(at_place):
            continue
        offsets, support = drift_offsets(
            field.drifts[which][gauges], at_place, sample.presence, sample.distances_km, usual != 0
        )
        slope, variance = drift_slope(
            sample.between_km, sample.values, offsets, sample.presence, sample.diameter_km, usual
        )
        share = left * certainty * support
        for i, offset in enumerate(offsets):
            sample.values[i] -= share * slope * offset
            doubts[which, i] = share * math.sqrt(variance) * offset
        chief, most, left = which if share > most else chief, max(most, share), left - share
    return chief, doubts


@outline_kernel
def _krige(sample: _Sample, edge_km: float, most_nugget: float, own_km: float) -> tuple[Floats, float, float]:
    """Give the nearest gauges' weights, the value and its variance. A fading gauge is treated as ever noisier."""
    model = local_variogram(
        sample.between_km, sample.values, sample.noise, sample.presence, sample.diameter_km, most_nugget
    )
    count = _count_present(sample.distances_km, edge_km)
    between, to_place, noise = (
        sample.between_km[:count, :count].copy(),
        sample.distances_km[:count].copy(),
        np.empty(count),
    )
    _to_semivariances(model, own_km, between.ravel())
    _to_semivariances(model, own_km, to_place)
    loose_nugget = 0.0 if own_km else model.nugget
    for i in range(count):
        presence, own = fade(sample.distances_km[i], FADES_FROM * edge_km, edge_km), sample.noise[i] + loose_nugget
        noise[i] = own + (1 / presence - 1) * (own + to_place[i])
    weights, variance = kriging_weights(factor_system(between, noise, np.ones((1, count))), to_place, np.ones(1), 0.0)
    value = dot(weights, sample.values)
    change, added_variance = _own_record(sample, value, own_km) if own_km else (0.0, 0.0)
    return weights, value + change, variance + loose_nugget + added_variance


@kernel
def _to_semivariances(model: Variogram, own_km: float, lags_km: Floats) -> None:
    """Replace lags by semivariances. With `own_km`, the nugget becomes an exponential of that range."""
    own = lags_km.copy()
    to_semivariances(model, lags_km)
    if own_km:
        to_semivariances(Variogram(0.0, model.nugget, own_km, 0.0), own)
        lags_km += own


@kernel
def _own_record(sample: _Sample, kriged: float, own_km: float) -> tuple[float, float]:
    """Give the move towards the records at the place itself, and its variance. The rule is our own.

    A difference d with the standard error s keeps the share d^4 / (d^4 + (2.5 s)^4), so it stays where chance cannot
    explain it.

    Kriging expects normal differences, and would smooth away a lone summit or gorge.
    """
    total = weights = squares = nearness = 0.0
    for i, distance_km in enumerate(sample.distances_km):
        near = sample.presence[i] * fade(distance_km, 0.0, 3 * own_km)
        weight = near / (sample.noise[i] + 1e-6)
        total, weights = total + weight * (sample.values[i] - kriged), weights + weight
        squares, nearness = squares + weight**2 * sample.noise[i], max(nearness, near)
    if not weights > 0:
        return 0.0, 0.0
    difference, noise = total / weights, squares / weights**2
    kept = nearness * difference**4 / (difference**4 + (_STANDS_OUT**2 * noise) ** 2 + 1e-300)
    return kept * difference, kept * (1 - kept) * difference**2 + kept**2 * noise
