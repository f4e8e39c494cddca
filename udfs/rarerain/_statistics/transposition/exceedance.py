"""The chance that a storm brings a depth to a catchment (Wilson and Foufoula-Georgiou 1990, equations 7 and 27).

The centre depth is integrated exactly. A storm's size, shape and position are drawn from Sobol points, with its centre
placed where it rains on the catchment, and each is weighted to undo that choice. One set of storms serves every depth,
so a curve never wavers, and its inverse is exact.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri
from scipy.stats import qmc

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import vector_kernel
from rarerain._statistics.elementary import exp, log
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.edge import Edged
from rarerain._statistics.transposition.model import FARTHEST_KM, StormModel

REPLICATES = 8
_LEAST_N = 0.02
# Most centres are drawn near a point of the catchment, with a density in n k A^n that is flat below this and then
# falls.
_NEAR = 0.03
# The rest are spread over the whole region, which suits storms that are wider than it.
_SPREAD_SHARE = 1 / 8


class Target(NamedTuple):
    """A catchment, as points on the plane round its centre, with their shares of it."""

    plane: Plane
    points_km: Floats
    shares: Floats

    @classmethod
    def circle(cls, latitude: float, longitude: float, area_km2: float, points: int) -> "Target":
        """Build a circle of an area from so many points, which a sunflower's spiral spreads evenly."""
        steps = np.arange(points) + 0.5
        spiral = np.sqrt(steps / points * area_km2 / np.pi) * np.exp(1j * steps * np.pi * (3 - np.sqrt(5)))
        return cls(Plane(latitude, longitude), np.column_stack([spiral.real, spiral.imag]), np.full(points, 1 / points))


class Transposition:
    """The annual chance of each mean depth over one catchment, under one storm model."""

    def __init__(self, model: StormModel, target: Target, samples: int, seed: int = 0) -> None:
        """Draw the storms, and find each one's weight and its mean depth for a centre depth of 1."""
        self.model, draws = model, _sobol(samples, seed)
        log_k, n, elongation, bearing = _shapes(model, draws)
        corners, farthest_km = target.plane.project(*model.centres.extent()), FARTHEST_KM
        if model.reach_km < FARTHEST_KM:
            farthest_km = model.reach_km + np.hypot(*target.points_km.T).max()
            corners = farthest_km * np.array([[-1, -1], [1, 1]])
        low, size = corners.min(axis=0), np.ptp(corners, axis=0)
        centres = _near_centres(target, log_k, n, elongation, bearing, draws)
        is_spread = np.arange(samples) % (samples // REPLICATES) < samples // REPLICATES * _SPREAD_SHARE
        centres[is_spread] = low + size * draws[:2, is_spread].T
        means, densities = np.empty((2, samples))
        east, north = np.ascontiguousarray(target.points_km.T)
        _rain_on(east, north, target.shares, centres, log_k, n, elongation, bearing, means, densities)
        in_box = np.all((centres >= low) & (centres <= low + size), axis=1)
        drawn_with = (1 - _SPREAD_SHARE) * densities + _SPREAD_SHARE * in_box / size.prod()
        wet = np.flatnonzero((means > 1e-9) & (np.hypot(*centres.T) < farthest_km))
        # The plane stretches areas far from its centre.
        weights = np.sinc(np.hypot(*centres[wet].T) / 20_015) / drawn_with[wet] * REPLICATES / samples
        places = target.plane.unproject(centres[wet])
        self._means, self._replicates = means[wet], wet // (samples // REPLICATES)
        self._weights = weights * model.centres.density(*places)
        self._lesser_weights = model.lesser_centres and weights * model.lesser_centres.density(*places)
        shapes = np.array([log_k, n, elongation, bearing])[:, wet]
        self._edged = Edged(model.edge_mm, *target[1:], centres[wet], shapes) if model.edge_mm else None

    def exceedance(self, depth_mm: float) -> tuple[float, float]:
        """Give the annual chance of a mean depth, and its numerical standard error.

        The chance is 1 - exp(-rate x G), where G is the chance that one storm brings the depth (equations 7 and 27).
        """
        needed = self._edged.centre_depths_mm(depth_mm) if self._edged else depth_mm / self._means
        chances = self._weights * self.model.survival(np.maximum(needed, self.model.cutoff_mm))
        if self._lesser_weights is not None:
            chances += self._lesser_weights * np.maximum(
                self.model.survival(needed) - self.model.survival(np.array(self.model.cutoff_mm)), 0
            )
        yearly = self.model.rate_per_year * np.bincount(self._replicates, chances, REPLICATES)
        return -math.expm1(-yearly.mean()), math.exp(-yearly.mean()) * yearly.std(ddof=1) / math.sqrt(REPLICATES)

    def depth(self, probability: float) -> float:
        """Give the mean depth in mm that has an annual chance, or NaN if no depth has so large a chance."""

        def gap(depth_mm: float) -> float:
            """Give the log of a depth's chance over the chance that is sought."""
            return math.log(self.exceedance(depth_mm)[0] + 1e-320) - math.log(probability)

        highest = self.model.cutoff_mm + float(self.model.centre_mm(np.array(max(1e-9 * probability, 1e-300))))
        return brentq(gap, 0.1, highest, rtol=1e-10, maxiter=400) if gap(0.1) > 0 > gap(highest) else math.nan


@lru_cache(maxsize=4)
def _sobol(samples: int, seed: int) -> Floats:
    """Give seven rows of uniform Sobol draws, in replicates that are scrambled apart."""
    random = np.random.default_rng(seed)
    points = [qmc.Sobol(7, rng=random).random(samples // REPLICATES) for _ in range(REPLICATES)]
    return np.ascontiguousarray(np.concatenate(points).T) + 2.0**-31


def _shapes(model: StormModel, draws: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Draw each storm's ln k and n (equations 14 and 15), its elongation, and its bearing in radians."""
    spread, ellipses = model.spread, model.ellipses
    cut = ndtr((_LEAST_N - spread.mean_n) / (spread.sd_n or 1e-9))  # The paper integrates over positive n alone.
    first, second = ndtri(np.minimum(cut + (1 - cut) * draws[2], 1 - 1e-12)), ndtri(draws[3])
    log_k = spread.mean_log_k + spread.sd_log_k * (
        spread.correlation * first + math.sqrt(1 - spread.correlation**2) * second
    )
    elongation = np.maximum(ellipses.elongation * np.exp(ellipses.elongation_spread * ndtri(draws[6])), 1)
    degrees = ellipses.orientation_degrees + ellipses.orientation_spread * ndtri(draws[5])
    bearing = np.pi * draws[5] if math.isnan(ellipses.orientation_degrees) else np.radians(degrees)
    return log_k, np.maximum(spread.mean_n + spread.sd_n * first, _LEAST_N), elongation, bearing


def _near_centres(
    target: Target, log_k: Floats, n: Floats, elongation: Floats, bearing: Floats, draws: Floats
) -> Floats:
    """Draw each storm's centre in km, so that it rains on one randomly chosen point of the catchment."""
    decay = _NEAR * np.expm1(draws[0] * math.log1p(1 / _NEAR)) / n
    radius, turn = np.exp(np.clip((np.log(decay) - log_k) / n, -20, 40) / 2) / math.sqrt(math.pi), 2 * np.pi * draws[1]
    along, across = radius * np.sqrt(elongation) * np.cos(turn), radius / np.sqrt(elongation) * np.sin(turn)
    offsets = [along * np.sin(bearing) + across * np.cos(bearing), along * np.cos(bearing) - across * np.sin(bearing)]
    return target.points_km[np.searchsorted(np.cumsum(target.shares)[:-1], draws[4])] + np.transpose(offsets)


@vector_kernel
def _rain_on(
    east: Floats,
    north: Floats,
    shares: Floats,
    centres: Floats,
    log_k: Floats,
    n: Floats,
    elongation: Floats,
    bearing: Floats,
    means: Floats,
    densities: Floats,
) -> None:
    """Fill in each storm's mean depth for a centre depth of 1, and the density of `_near_centres` for each km2.

    The depth at a point is exp(-x) (1 - n x), where x = k A^n, as in our reading of equations 9 and 10.
    """
    for storm in range(len(n)):
        sine, cosine, power, ratio = math.sin(bearing[storm]), math.cos(bearing[storm]), n[storm], elongation[storm]
        centre_east, centre_north, own_log_k = centres[storm, 0], centres[storm, 1], log_k[storm]
        mean = density = 0.0
        for i in range(len(east)):
            x, y = east[i] - centre_east, north[i] - centre_north
            area = math.pi * ((x * sine + y * cosine) ** 2 / ratio + (x * cosine - y * sine) ** 2 * ratio) + 1e-12
            decay = exp(own_log_k + power * log(area))
            share = shares[i] if power * decay < 1 else 0.0
            mean += share * exp(-decay) * (1 - power * decay)
            density += share * power * (power * decay / (_NEAR + power * decay)) / area
        means[storm], densities[storm] = mean, density / math.log1p(1 / _NEAR)
