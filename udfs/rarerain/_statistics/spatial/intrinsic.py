"""Kriging with polynomial generalised covariances of order 0 and 1 (Witter 1984, section 3.2.1)."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls
from scipy.spatial import KDTree
from scipy.stats import binom

from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM

_PLACES_AT_A_TIME = 2048
_MOST_GAUGES_TRIED = 1000
_MOST_ITERATIONS = 10
# Differences in deviance.
_NEARLY_AS_GOOD, _CLEARLY_BETTER = 2, 6
_CHANCE = 0.02


class Covariance(NamedTuple):
    """Equation 3.5b: K(h) = nugget at h = 0, less linear h, plus cubic h^3, for h in km. None is negative."""

    nugget: float
    linear: float
    cubic: float


STRAIGHT = Covariance(0.0, 1.0, 0.0)


class Structure(NamedTuple):
    """The best covariance of one order, with its leave-one-out errors and their variances."""

    covariance: Covariance
    errors: Floats
    variances: Floats

    @property
    def deviance(self) -> float:
        """Minus twice the log likelihood of the errors. NaN if the gauges stand in a line."""
        variances = _floored(self.variances)
        return float(np.sum(np.log(variances) + self.errors**2 / variances))


class Identified(NamedTuple):
    """The best structure and the mean grade of each of the orders 0 and 1, and the order that was chosen."""

    structures: tuple[Structure, Structure]
    mean_grades: Floats
    order: int


class _Neighbours:
    """The gauges round each of some places, on the plane that touches the globe there."""

    def __init__(self, gauges: Floats, places: Floats, near: Ints) -> None:
        """Project each place's gauges onto its plane, and measure their distances in km."""
        east = np.cross([0.0, 0.0, 1.0], places) + np.array([0.0, 1e-12, 0.0])
        east /= np.linalg.norm(east, axis=1, keepdims=True)
        axes = np.stack([east, np.cross(places, east)], axis=-1)
        self.near, self._points_km = near, EARTH_RADIUS_KM * gauges[near] @ axes
        self._to_place_km = np.linalg.norm(self._points_km, axis=-1)
        spots = self._points_km @ [1, 1j]
        self._between_km = np.abs(spots[:, :, None] - spots[:, None, :])

    def weights(self, model: Covariance, order: int) -> Floats:
        """Solve the kriging equations (Witter 1984, equation 2.23) with a drift of that order.

        The weights are NaN where the gauges stand in a line and cannot give the drift.
        """
        places, count = self.near.shape
        reach_km = np.maximum(self._to_place_km.max(axis=1), 1e-3)[:, None, None]
        scale = model.nugget + model.linear * reach_km + model.cubic * reach_km**3
        drift = np.concatenate([np.ones((places, count, 1)), self._points_km[:, :, : 2 * order] / reach_km], axis=-1)
        in_a_line = self._in_a_line() if order else np.zeros(places, np.bool_)
        system, target = (
            np.zeros((places, *[count + drift.shape[2]] * 2)),
            np.zeros((places, count + drift.shape[2], 1)),
        )
        # A trace of a nugget keeps gauges at one spot apart.
        system[:, :count, :count] = (_smooth_part(model, self._between_km) + model.nugget * np.eye(count)) / scale
        system[:, :count, :count] += 1e-11 * np.eye(count)
        system[:, :count, count:], system[:, count:, :count] = drift, drift.swapaxes(1, 2)
        target[:, :count], target[:, count] = _smooth_part(model, self._to_place_km)[:, :, None] / scale, 1
        system[in_a_line] = np.eye(system.shape[1])
        return np.where(in_a_line[:, None], np.nan, np.linalg.solve(system, target)[:, :count, 0])

    def unit_variances(self, weights: Floats) -> Floats:
        """Give the error variances, with a column for each coefficient if that were 1 and the others 0."""

        def for_power(power: int) -> Floats:
            """Give the error variance under the generalised covariance h^power."""
            within = np.einsum("pi,pi->p", weights, (self._between_km**power @ weights[:, :, None])[:, :, 0])
            return within - 2 * np.sum(weights * self._to_place_km**power, axis=1)

        return np.maximum(np.column_stack([1 + np.sum(weights**2, axis=1), -for_power(1), for_power(3)]), 0)

    def deviations_away(self) -> Floats:
        """Give each place's distance from the middle of its gauges, in their standard deviations that way."""
        middles = self._points_km.mean(axis=1)
        return np.sqrt(np.abs(np.einsum("pi,pij,pj->p", middles, np.linalg.pinv(self._moments()), middles)))

    def _in_a_line(self) -> Flags:
        """Mark the places whose gauges are about a hundred times more spread one way than the other."""
        moments = self._moments()
        return np.linalg.det(moments) <= 1e-4 * np.trace(moments, axis1=1, axis2=2) ** 2

    def _moments(self) -> Floats:
        """Give the covariance matrix of the positions of each place's gauges, in km2."""
        offsets = self._points_km - self._points_km.mean(axis=1, keepdims=True)
        return offsets.swapaxes(1, 2) @ offsets / self.near.shape[1]


def identify(gauges: Floats, values: Floats, neighbours: int) -> Identified:
    """Choose the order, and the covariance of each order, by kriging each gauge from the others.

    The order with the smaller error at a gauge gets grade 1 there, and the other grade 2. The thesis grades with
    K(h) = -h, and on a tie again with each order's own covariance. Grades that differ by no more than chance are a tie
    here, or the choice would be a toss-up on any field of order 0. A second tie goes to order 0, unless the errors of
    order 1 are clearly the more likely.
    """
    tried = np.unique(np.linspace(0, len(gauges) - 1, _MOST_GAUGES_TRIED).round().astype(np.int64))
    near = KDTree(gauges).query(gauges[tried], min(neighbours + 1, len(gauges)))[1]
    near = np.take_along_axis(near, np.argsort(near == tried[:, None], axis=1, kind="stable"), 1)[:, :-1]
    around = _Neighbours(gauges, gauges[tried], near)

    def errors_of(weights: Floats) -> Floats:
        """Give each tried gauge's kriged value less its own."""
        return np.sum(weights * values[near], axis=1) - values[tried]

    def fitted(order: int, terms: list[int]) -> Structure:
        """Equation 3.6: regress the squared errors on their variances, krige again, and repeat until it settles.

        A squared error scatters in proportion to its variance, so each is weighted by the last. Otherwise the few
        most remote gauges would decide.
        """
        model = STRAIGHT
        for _ in range(_MOST_ITERATIONS):
            weights = around.weights(model, order)
            errors, units, coefficients = errors_of(weights), around.unit_variances(weights), np.zeros(3)
            if np.isnan(errors).any():
                return Structure(STRAIGHT, errors, errors)
            variances = _floored(units @ model)
            design = units[:, terms] / variances[:, None]
            sizes = design.mean(axis=0) + 1e-300
            coefficients[terms] = nnls(design / sizes, errors**2 / variances)[0] / sizes
            if not coefficients.any():  # The values lie on the drift.
                return Structure(Covariance(0.0, 1e-300, 0.0), errors, np.zeros(len(errors)))
            model, earlier = Covariance(*coefficients), model
            if np.allclose(model, earlier, rtol=0.02, atol=0):
                break
        return Structure(model, errors, units @ coefficients)

    low, high = (_best([fitted(order, terms) for terms in _forms(order)]) for order in (0, 1))
    for errors in ([errors_of(around.weights(STRAIGHT, order)) for order in (0, 1)], [low.errors, high.errors]):
        wins = np.sum(np.abs(errors) < np.abs(errors[::-1]) * (1 - 1e-9), axis=1)
        if binom.cdf(wins.min(), wins.sum(), 0.5) < _CHANCE:
            order = int(wins.argmax())
            break
    else:
        order = int(high.deviance < low.deviance - _CLEARLY_BETTER)
    return Identified((low, high), 1.5 - (wins - wins[::-1]) / 2 / len(tried), order)


def kriged(gauges: Floats, values: Floats, places: Floats, model: Covariance, order: int, neighbours: int) -> Floats:
    """Give rows of values, of variances, and of how far any drift is carried, at some unit vectors.

    The last is measured as by `deviations_away`. The variance is that of a new gauge at the place.

    The nugget counts as each gauge's own error.
    """
    tree, count, found = KDTree(gauges), min(neighbours, len(gauges)), []
    for some in np.array_split(places, 1 + len(places) // _PLACES_AT_A_TIME):
        around = _Neighbours(gauges, some, tree.query(some, count)[1].reshape(len(some), count))
        weights = around.weights(model, order)
        found.append(
            [
                np.sum(weights * values[around.near], axis=1),
                around.unit_variances(weights) @ model,
                order * around.deviations_away(),
            ]
        )
    return np.concatenate(found, axis=1)


def _floored(variances: Floats) -> Floats:
    """Hold variances to at least a millionth of their mean.

    Two gauges at one spot predict each other with no variance at all, if there is no nugget.
    """
    return np.maximum(variances, 1e-6 * variances.mean() + 1e-300)


def _smooth_part(model: Covariance, distances_km: Floats) -> Floats:
    """Give the generalised covariance of equation 3.5b without its nugget."""
    return distances_km * (model.cubic * distances_km**2 - model.linear)


def _forms(order: int) -> Iterator[list[int]]:
    """Yield the sets of coefficients that may be above zero: three for order 0, and seven for order 1."""
    for count in range(1, 3 + order):
        yield from map(list, combinations(range(2 + order), count))


def _best(structures: list[Structure]) -> Structure:
    """Choose the structure whose ratio of squared errors to variances is closest to 1 (Witter 1984, equation 3.7).

    The thesis warns that this favours a pure nugget, which fits the ratio however badly it predicts. So only those that
    predict nearly as well as the best are considered.
    """
    squares = np.array([np.sum(one.errors**2) for one in structures])
    deviances = np.array([one.deviance for one in structures])
    misfits = np.abs(squares / [np.sum(one.variances) or np.nan for one in structures] - 1)
    return structures[np.where(deviances <= deviances.min() + _NEARLY_AS_GOOD, np.nan_to_num(misfits), np.inf).argmin()]
