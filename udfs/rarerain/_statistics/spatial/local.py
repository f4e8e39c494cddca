"""Kriging with a variogram fitted round each place, and with a drift where the place has one.

A local variogram follows the terrain, and makes a result depend on nearby gauges alone, so that one
late gauge never refits a continent.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel, vector_kernel
from rarerain._statistics.linear import dot
from rarerain._statistics.spatial.kriging import factor_system, kriging_weights
from rarerain._statistics.spatial.sphere import Locations, Neighbours, distances_km, nearest
from rarerain._statistics.spatial.variogram import Variogram, fit_exponential, to_semivariances

_LAG_CLASSES = 8

# A few gauges cannot show their own variogram. They lean on one in which log values 100 km apart differ
# by about a fifth, with the weight of three gauges.
_USUAL_SLOPE = 2e-4
_USUAL_GAUGES = 3


class Field(NamedTuple):
    """Values at gauges. The sampling variance of each is about its unit variance over its record length."""

    locations: Locations
    values: Floats
    unit_variances: Floats
    lengths: Ints
    drifts: Floats
    """A row for each descriptor, best first, NaN where unknown, and scaled so that a slope of 1 is plausible."""
    most_nugget: float = math.inf


class Targets(NamedTuple):
    vectors: Floats
    drifts: Floats
    left_out: Ints
    """A gauge that each place must do without, or -1."""


class Neighbourhood(NamedTuple):
    kriged: int
    """How many of the nearest gauges get a weight."""
    sampled: int
    """How many of the nearest gauges the variogram is fitted to."""
    radius_km: float


class Interpolated(NamedTuple):
    """One row for each place. The value is NaN where no gauge is in range."""

    values: Floats
    variances: Floats
    sampling_variances: Floats
    """The part of the variance that is due to the gauges' short records."""
    drifts: Ints
    """The descriptor used, or -1."""
    gauges: Ints
    """Those that got a weight, padded with -1."""
    nearest_km: Floats
    search_km: Floats
    """No gauge farther away than this could have changed the result."""


@kernel
def interpolate(field: Field, targets: Targets, neighbourhood: Neighbourhood) -> Interpolated:
    count, wanted = len(targets.vectors), max(neighbourhood.kriged, neighbourhood.sampled)
    result = Interpolated(
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full(count, -1),
        np.full((count, neighbourhood.kriged), -1),
        np.full(count, neighbourhood.radius_km),
        np.full(count, neighbourhood.radius_km),
    )
    for row, left_out in enumerate(targets.left_out):
        near = _without(
            nearest(field.locations, targets.vectors[row], wanted + (left_out >= 0), neighbourhood.radius_km), left_out
        )
        if len(near.indices) >= wanted:
            result.search_km[row] = near.distances_km[-1]
        if len(near.indices):
            result.nearest_km[row] = near.distances_km[0]
            result.drifts[row], offsets = _drift_offsets(field, near.indices, targets.drifts[:, row])
            result.values[row], result.variances[row], result.sampling_variances[row] = _krige(
                field, near, offsets, neighbourhood.kriged
            )
            for i, gauge in enumerate(near.indices[: neighbourhood.kriged]):
                result.gauges[row, i] = gauge
    return result


@kernel
def pair_distances_km(locations: Locations, gauges: Ints) -> Floats:
    """The lower triangle of the distances between gauges. The rest is zero."""
    axes, distances = np.empty((3, len(gauges))), np.zeros((len(gauges), len(gauges)))
    for i, gauge in enumerate(gauges):
        for axis in range(3):
            axes[axis, i] = locations.vectors[gauge, axis]
        distances_km(locations.vectors[gauge], axes, i, distances[i])
    return distances


@kernel
def _without(near: Neighbours, gauge: int) -> Neighbours:
    kept = 0
    for i in range(len(near.indices)):
        near.indices[kept], near.distances_km[kept] = near.indices[i], near.distances_km[i]
        kept += near.indices[i] != gauge
    return Neighbours(near.indices[:kept], near.distances_km[:kept])


@kernel
def _drift_offsets(field: Field, gauges: Ints, at_place: Floats) -> tuple[int, Floats]:
    """The first descriptor that the place and most gauges have, and each gauge's less the place's.

    A gauge that lacks it is taken to be like the nearest to the place that has it. The place is held within
    the range of the gauges, beyond which no slope is known.
    """
    offsets = np.zeros(len(gauges))
    for which, own in enumerate(at_place):
        known, nearest_known, least, most = 0, 0.0, np.inf, -np.inf
        for gauge in gauges[::-1]:
            value = field.drifts[which, gauge]
            if not math.isnan(value + own):
                known, nearest_known, least, most = known + 1, value, min(least, value), max(most, value)
        if known >= max(5, 0.75 * len(gauges)):
            for i, gauge in enumerate(gauges):
                value = field.drifts[which, gauge]
                offsets[i] = (nearest_known if math.isnan(value) else value) - min(max(own, least), most)
            return which, offsets
    return -1, offsets


@kernel
def _krige(field: Field, near: Neighbours, offsets: Floats, kriged: int) -> tuple[float, float, float]:
    gauges, diameter_km = near.indices, 2 * near.distances_km[-1]
    values, noise = np.empty(len(gauges)), np.empty(len(gauges))
    unit_variance = 0.0
    for gauge in gauges:  # One record says little of its own spread, so the neighbours share theirs.
        unit_variance += field.unit_variances[gauge] / len(gauges)
    for i, gauge in enumerate(gauges):
        values[i], noise[i] = field.values[gauge], unit_variance / field.lengths[gauge]
    between_km = pair_distances_km(field.locations, gauges)
    slope, slope_variance = _drift_slope(between_km, values, offsets, diameter_km)
    for i in range(len(values)):
        values[i] -= slope * offsets[i]
    model = _local_variogram(between_km, values, noise, diameter_km, field.most_nugget)

    count = min(kriged, len(gauges))
    between, to_place, own_noise = np.zeros((count, count)), near.distances_km[:count].copy(), np.empty(count)
    for row in range(count):
        own_noise[row] = noise[row] + model.nugget
        for column in range(row):
            between[row, column] = between_km[row, column]
    to_semivariances(model, between.ravel())
    to_semivariances(model, to_place)
    system = factor_system(between, own_noise, np.ones((1, count)))
    weights, variance = kriging_weights(system, to_place, np.ones(1), 0.0)
    sampling_variance = 0.0
    for i, weight in enumerate(weights):
        sampling_variance += weight**2 * noise[i]
    variance += model.nugget + slope_variance * dot(weights, offsets[:count]) ** 2
    return dot(weights, values[:count]), variance, sampling_variance


@vector_kernel
def _drift_slope(between_km: Floats, values: Floats, offsets: Floats, diameter_km: float) -> tuple[float, float]:
    """The slope and its variance, from differences between near gauges, in which broad trends cancel.

    A standard normal prior keeps it tame where the gauges hardly differ in the descriptor.
    """
    count, spread = len(values), 0.0
    for i in range(count):
        spread += abs(offsets[i] - offsets[0])
    if spread == 0:
        return 0.0, 0.0
    xx = xy = yy = 0.0
    for row in range(count):
        for column in range(row):
            weight = 1 / (between_km[row, column] + 1 + diameter_km / 20) ** 2
            x, y = offsets[row] - offsets[column], values[row] - values[column]
            xx, xy, yy = xx + weight * x * x, xy + weight * x * y, yy + weight * y * y
    error = max(yy - xy * xy / xx, 0.0) / (count / 2 - 1)
    return xy / (xx + error), error / (xx + error)


@kernel
def _local_variogram(
    between_km: Floats, values: Floats, noise: Floats, diameter_km: float, most_nugget: float
) -> Variogram:
    if len(values) < 2:
        return Variogram(0.0, 0.0, 1.0, _USUAL_SLOPE)
    lags_km, semivariances, weights = np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES)
    _sum_by_lag(between_km, values, noise, max(diameter_km, 1.0), lags_km, semivariances, weights)
    for lag in range(_LAG_CLASSES):
        if weights[lag]:
            lags_km[lag] /= weights[lag]
            semivariances[lag] /= weights[lag]
            weights[lag] /= (lags_km[lag] + 1 + diameter_km / 20) ** 2  # Short lags decide the weights.
    fitted = fit_exponential(lags_km, semivariances, weights, 1 + diameter_km / 40, 2 + 2 * diameter_km, most_nugget)
    usual = _USUAL_GAUGES / (_USUAL_GAUGES + len(values) - 1)
    return Variogram((1 - usual) * fitted.nugget, (1 - usual) * fitted.sill, fitted.range_km, usual * _USUAL_SLOPE)


@vector_kernel
def _sum_by_lag(
    between_km: Floats, values: Floats, noise: Floats, diameter_km: float, lags: Floats, sums: Floats, pairs: Floats
) -> None:
    """Sum distances and semivariances, less sampling error, in classes that are narrowest at short lags."""
    for row in range(len(values)):
        for column in range(row):
            distance = between_km[row, column]
            lag = min(int(math.sqrt(distance / diameter_km) * _LAG_CLASSES), _LAG_CLASSES - 1)
            lags[lag] += distance
            sums[lag] += ((values[row] - values[column]) ** 2 - noise[row] - noise[column]) / 2
            pairs[lag] += 1
