"""FORGEX in plain NumPy, for tests and benchmarks. It shares no code with the kernels.

Every step is vectorised over gauges, years or ranks. Only the few networks and segments are looped over.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from rarerain._statistics.arrays import Floats
from rarerain._statistics.records import Records

_Y1 = -np.log(np.log(2))
_GUARD = 1e-9


class TwinCurve(NamedTuple):
    """The sizes of the networks, the segments, the number of points fitted, and the reach in y."""

    sizes: list[int]
    starts: Floats
    gradients: Floats
    points: int
    reach: float

    def growth_factors(self, return_periods: Floats) -> Floats:
        """x at return periods in years (equations 3 and 4)."""
        return 1 + _runs(-np.log(-np.log(1 - 1 / return_periods)), self.starts) @ self.gradients


class Twin:
    """Standardises the records once, then fits one place at a time."""

    def __init__(self, records: Records, min_years: int = 10, radius_km: float = 200.0) -> None:
        """Standardise (equation 1) and plot (equations 2 and 3) each usable gauge."""
        records = records.usable(min_years)
        self.radius_km = radius_km
        self.days = records.duration_hours / 24
        self.latitude, self.longitude = np.radians(records.latitude), np.radians(records.longitude)
        self.x = records.depths_mm / np.nanmedian(records.depths_mm, axis=1, keepdims=True)
        self.ranked = np.sort(self.x, axis=1)
        ranks = np.where(np.isnan(self.ranked), np.nan, np.arange(1, self.x.shape[1] + 1))
        self.y = -np.log(-np.log((ranks - 0.44) / (records.lengths[:, None] + 0.12)))

    def fit(self, latitude: float, longitude: float) -> TwinCurve | None:
        """The curve at a place given in degrees, or None where fewer than two slices can be filled."""
        distances = _haversine_km(np.radians(latitude), np.radians(longitude), self.latitude, self.longitude)
        near = np.flatnonzero(distances <= self.radius_km)
        near = near[np.argsort(distances[near].round(6), kind="stable")]
        y, ranked = self.y[near], self.ranked[near]

        sizes = _pooled_sizes(y)
        unit_slices = len(sizes)
        if unit_slices < 2:
            return None
        netmax, ne = self._every_network(near)
        sizes += _larger_sizes(netmax, ne, sizes[-1])
        series = [_shifted_netmax(netmax[size - 1], ne[size - 1]) for size in sizes]

        reach = series[-1][0][-3]
        starts = _Y1 - 1 + np.arange(unit_slices)
        span = reach - (starts[-1] + 1)
        if span >= 1:
            upper = np.linspace(starts[-1] + 1, reach, int(np.ceil(span / 2)), endpoint=False)
            starts = np.append(starts, upper)

        points = []
        for j, (start, end) in enumerate(zip(starts, [*starts[1:], np.inf], strict=True)):
            size = sizes[min(j, len(sizes) - 1)]
            inside = (y[:size] > start + _GUARD) & (y[:size] <= end + _GUARD)
            points.append((y[:size][inside], ranked[:size][inside]))
        for k, (positions, values) in enumerate(series):
            inside = positions > starts[min(k, len(starts) - 1)] + _GUARD
            points.append((positions[inside], values[inside]))
        point_y, point_x = (np.concatenate(column) for column in zip(*points, strict=True))
        return TwinCurve(sizes, starts, _penalised_fit(point_y, point_x, starts), len(point_y), reach)

    def _every_network(self, near: np.ndarray) -> tuple[Floats, Floats]:
        """Netmax and Ne (equation 6) by year, with row n - 1 for the network of the n nearest gauges."""
        x, latitude, longitude = self.x[near], self.latitude[near], self.longitude[near]
        reported = (~np.isnan(x)).astype(np.float64)
        to_nearer = np.tril(_haversine_km(latitude[:, None], longitude[:, None], latitude, longitude))
        pair_sums = np.cumsum(reported * (to_nearer @ reported), axis=0)
        count = np.cumsum(reported, axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            area = 2.5 * (pair_sums / (count * (count - 1) / 2)) ** 2
            bracket = 0.081 + 0.085 * np.log(area) - 0.051 * np.log(count) - 0.027 * np.log(self.days)
        ne = np.where(count > 1, count ** np.clip(bracket, 0, 1), count)
        return np.fmax.accumulate(x, axis=0), ne


def _haversine_km(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """Great-circle distances between places given in radians."""
    half = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(np.minimum(half, 1)))


def _pooled_sizes(y: Floats) -> list[int]:
    """Sizes of networks 1 to P, from the plotting positions of the gauges in order of distance."""
    slices = np.ceil(y - _Y1 - _GUARD) + 1
    sizes: list[int] = []
    while (enough := np.cumsum((slices == len(sizes) + 1).sum(axis=1)) >= 20).any():
        sizes.append(max([int(enough.argmax()) + 1, *sizes]))
    return sizes


def _larger_sizes(netmax: Floats, ne: Floats, last_pooled: int) -> list[int]:
    """Sizes of networks P + 1 to L, from the position of the highest netmax in every possible network."""
    latest_top_year = netmax.shape[1] - 1 - np.nanargmax(netmax[:, ::-1], axis=1)
    s = ne[np.arange(len(ne)), latest_top_year]
    top = -np.log(np.log1p(0.56 * s / (ne.sum(axis=1) - 0.44 * s)) / s)[last_pooled - 1 :]
    gain = top[-1] - top[0]
    if gain < 0.2:
        return []
    steps = np.linspace(top[0], top[-1], int(np.ceil(gain / 2)) + 1)[1:-1]
    return [*(last_pooled + int((top >= step).argmax()) for step in steps), len(ne)]


def _shifted_netmax(netmax: Floats, ne: Floats) -> tuple[Floats, Floats]:
    """Positions y and ascending values x of a netmax series, all ranks at once, by Newton's method in u = exp(y)."""
    order = np.argsort(netmax, kind="stable")[: np.count_nonzero(~np.isnan(netmax))]
    s = ne[order]
    shares = np.triu(np.ones((len(s), len(s))), 1) + 0.56 * np.eye(len(s))
    target = np.cumsum(s) - 0.44 * s
    u = (target + shares @ s / 2) / shares.sum(axis=1)
    for _ in range(100):
        with np.errstate(over="ignore"):
            terms = s / np.expm1(s / u[:, None])
        step = ((shares * terms).sum(axis=1) - target) * u**2 / (shares * terms * (terms + s)).sum(axis=1)
        u -= step
        if np.abs(step / u).max() < 1e-7:
            break
    return np.log(u), netmax[order]


def _runs(y: Floats, starts: Floats) -> Floats:
    """For each y and each segment, what multiplies that segment's gradient in equation 4."""
    lows, highs = np.append(-np.inf, starts[1:]), np.append(starts[1:], np.inf)
    return np.clip(y[:, None], lows, highs) - np.clip(_Y1, lows, highs)


def _penalised_fit(y: Floats, x: Floats, starts: Floats) -> Floats:
    """The gradients that minimise function 5, with its penalty written as extra rows of least squares."""
    changes = np.diff(np.eye(len(starts)), axis=0) * np.sqrt(0.05 * len(y) / (len(starts) - 1))
    design, target = np.vstack([_runs(y, starts), changes]), np.append(x - 1, np.zeros(len(changes)))
    gradients = np.linalg.lstsq(design, target)[0]
    if gradients.min() < 0.01:
        return lsq_linear(design, target, bounds=(0.01, np.inf), method="bvls", tol=1e-14).x
    return np.asarray(gradients, np.float64)
