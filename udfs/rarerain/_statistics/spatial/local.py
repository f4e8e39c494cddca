"""Interpolation of a gauge value's logarithm by kriging, with a variogram fitted round each place.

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
from rarerain._statistics.spatial.sphere import Locations, distances_km, nearest
from rarerain._statistics.spatial.variogram import Variogram, fit_exponential, to_semivariances

_LAG_CLASSES = 8

# A few gauges cannot show their own variogram. They lean on one in which values 100 km apart differ
# by about a fifth, with the weight of three gauges.
_USUAL_SLOPE = 2e-4
_USUAL_GAUGES = 3


class Field(NamedTuple):
    """Values at gauges. The sampling variance of each is about its unit variance over its record length."""

    locations: Locations
    values: Floats
    unit_variances: Floats
    lengths: Ints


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
    search_km: Floats
    """No gauge farther away than this could have changed the result."""


@kernel
def interpolate(field: Field, places: Floats, neighbourhood: Neighbourhood) -> Interpolated:
    count, wanted = len(places), max(neighbourhood.kriged, neighbourhood.sampled)
    result = Interpolated(np.full(count, np.nan), np.full(count, np.nan), np.full(count, neighbourhood.radius_km))
    for row in range(count):
        gauges, to_place_km = nearest(field.locations, places[row], wanted, neighbourhood.radius_km)
        if len(gauges) == wanted:
            result.search_km[row] = to_place_km[-1]
        if len(gauges):
            result.values[row], result.variances[row] = _krige(field, gauges, to_place_km, neighbourhood.kriged)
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
def _krige(field: Field, gauges: Ints, to_place_km: Floats, kriged: int) -> tuple[float, float]:
    values, noise = np.empty(len(gauges)), np.empty(len(gauges))
    unit_variance = 0.0
    for gauge in gauges:  # One record says little of its own spread, so the neighbours share theirs.
        unit_variance += field.unit_variances[gauge] / len(gauges)
    for i, gauge in enumerate(gauges):
        values[i], noise[i] = field.values[gauge], unit_variance / field.lengths[gauge]
    between_km = pair_distances_km(field.locations, gauges)
    model = _local_variogram(between_km, values, noise, 2 * to_place_km[-1])

    count = min(kriged, len(gauges))
    between, to_place = np.zeros((count, count)), to_place_km[:count].copy()
    for row in range(count):
        noise[row] += model.nugget
        for column in range(row):
            between[row, column] = between_km[row, column]
    to_semivariances(model, between.ravel())
    to_semivariances(model, to_place)
    system = factor_system(between, noise[:count], np.ones((1, count)))
    weights, variance = kriging_weights(system, to_place, np.ones(1), 0.0)
    return dot(weights, values[:count]), variance + model.nugget


@kernel
def _local_variogram(between_km: Floats, values: Floats, noise: Floats, diameter_km: float) -> Variogram:
    if len(values) < 2:
        return Variogram(0.0, 0.0, 1.0, _USUAL_SLOPE)
    lags_km, semivariances, weights = np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES), np.zeros(_LAG_CLASSES)
    _sum_by_lag(between_km, values, noise, max(diameter_km, 1.0), lags_km, semivariances, weights)
    for lag in range(_LAG_CLASSES):
        if weights[lag]:
            lags_km[lag] /= weights[lag]
            semivariances[lag] /= weights[lag]
            weights[lag] /= (lags_km[lag] + 1 + diameter_km / 20) ** 2  # Short lags decide the weights.
    fitted = fit_exponential(lags_km, semivariances, weights, 1 + diameter_km / 40, 2 + 2 * diameter_km)
    usual = _USUAL_GAUGES / (_USUAL_GAUGES + len(values) - 1)
    return Variogram((1 - usual) * fitted.nugget, (1 - usual) * fitted.sill, fitted.range_km, usual * _USUAL_SLOPE)


@vector_kernel
def _sum_by_lag(
    between_km: Floats,
    values: Floats,
    noise: Floats,
    diameter_km: float,
    lags: Floats,
    sums: Floats,
    pairs: Floats,
) -> None:
    """Sum distances and semivariances, less sampling error, in classes that are narrowest at short lags."""
    for row in range(len(values)):
        for column in range(row):
            distance = between_km[row, column]
            lag = min(int(math.sqrt(distance / diameter_km) * _LAG_CLASSES), _LAG_CLASSES - 1)
            lags[lag] += distance
            sums[lag] += ((values[row] - values[column]) ** 2 - noise[row] - noise[column]) / 2
            pairs[lag] += 1
