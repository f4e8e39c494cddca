"""Kriged maps with one variogram and a moving neighbourhood, of order 0 or 1 (Witter 1984, section 2.4)."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.spatial import KDTree

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel
from rarerain._statistics.spatial.kriging import System, factor_system, kriging_weights
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM
from rarerain._statistics.spatial.variogram import Variogram, continuous_part

_PLACES_PER_TASK = 8192


def kriged(
    gauges: Floats, values: Floats, places: Floats | None, model: Variogram, order: int, neighbours: int, threads: int
) -> Floats:
    """Give a row of kriged values and a row of their variances, at some unit vectors (Witter 1984, 2.23 and 2.24).

    The variances include the nugget. With no `places`, each gauge is kriged from the others.
    """
    tree, targets = KDTree(gauges), gauges if places is None else places
    count = min(neighbours + (places is None), len(gauges))

    def part(rows: Ints) -> Floats:
        """Krige some of the targets from their nearest gauges."""
        near = tree.query(targets[rows], count)[1].reshape(len(rows), count)
        if places is None:
            near = np.take_along_axis(near, np.argsort(near == rows[:, None], axis=1, kind="stable"), 1)[:, :-1]
        return _krige(gauges, values, targets[rows], np.sort(near, axis=1), model, order)

    with ThreadPoolExecutor(threads) as pool:
        tasks = np.array_split(np.arange(len(targets)), -(-len(targets) // _PLACES_PER_TASK))
        return np.concatenate(list(pool.map(part, tasks)), axis=1)


def better_order(errors_0: Floats, errors_1: Floats) -> int:
    """Choose the order, 0 or 1, that has the smaller leave-one-out error at more of the gauges."""
    return int(not np.isnan(errors_1).any() and np.mean(np.abs(errors_1) < np.abs(errors_0)) > 0.5)


@kernel
def _krige(gauges: Floats, values: Floats, places: Floats, near: Ints, model: Variogram, order: int) -> Floats:
    """Give the value and variance at each place, from the gauges in its row of `near`."""
    found, count = np.empty((2, len(places))), near.shape[1]
    to_place, drift = np.empty(count), np.ones((1 + 2 * order, 1))
    system = _system(gauges, near[0], model, order)
    for row in range(len(places)):
        for i in range(count):  # Neighbouring places mostly share their gauges, and so their equations.
            if row and near[row, i] != near[row - 1, i]:
                system = _system(gauges, near[row], model, order)
                break
        for i in range(count):
            to_place[i] = continuous_part(model, _apart_km(gauges, near[row, i], places, row))
        if order:
            drift[1, 0], drift[2, 0] = _east_north(gauges[near[row, 0]], places[row])
        weights, variance = kriging_weights(system, to_place, drift.ravel(), 0.0)
        found[0, row], found[1, row] = 0.0, variance + model.nugget
        for i in range(count):
            found[0, row] += weights[i] * values[near[row, i]]
    return found


@kernel
def _system(gauges: Floats, near: Ints, model: Variogram, order: int) -> System:
    """Factor the kriging equations of some gauges. They hold NaN if order 1 is asked of gauges in a line."""
    between, drift = np.empty((len(near), len(near))), np.ones((1 + 2 * order, len(near)))
    for i in range(len(near)):
        for j in range(i):
            between[i, j] = continuous_part(model, _apart_km(gauges, near[i], gauges, near[j]))
        if order:
            drift[1, i], drift[2, i] = _east_north(gauges[near[0]], gauges[near[i]])
    if order and _in_a_line(drift[1], drift[2]):
        drift[1, 0] = np.nan
    return factor_system(between, np.full(len(near), model.nugget), drift)


@kernel
def _in_a_line(east: Floats, north: Floats) -> bool:
    """Say whether points are about a hundred times more spread from the origin one way than the other."""
    ee = nn = en = 0.0
    for i in range(len(east)):
        ee, nn, en = ee + east[i] ** 2, nn + north[i] ** 2, en + east[i] * north[i]
    return ee * nn - en**2 <= 1e-4 * (ee + nn) ** 2


@inline_kernel
def _apart_km(first: Floats, i: int, second: Floats, j: int) -> float:
    """Give the great-circle distance between row i of one table of unit vectors and row j of another."""
    squared = (first[i, 0] - second[j, 0]) ** 2 + (first[i, 1] - second[j, 1]) ** 2 + (first[i, 2] - second[j, 2]) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(squared) / 2, 1.0))


@inline_kernel
def _east_north(origin: Floats, point: Floats) -> tuple[float, float]:
    """Give a point's position on the plane that touches the globe at `origin`, in Earth radii."""
    across = math.hypot(origin[0], origin[1])
    x, y = origin[0] / across, origin[1] / across
    return x * point[1] - y * point[0], across * point[2] - origin[2] * (x * point[0] + y * point[1])
