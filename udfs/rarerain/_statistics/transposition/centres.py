"""Where storms are centred, as densities for each km2. Equations are those of Wilson and Foufoula-Georgiou (1990)."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Floats
from rarerain._statistics.transposition.watching import WATCHED_KM, Ground

KM_PER_MILE = 1.609344
_KM_EAST, _KM_NORTH = 69.17 * KM_PER_MILE, 69 * KM_PER_MILE
_REGION_DEVIATIONS = 3
_NARROWEST_KM = 5.0
# Where less than about this share of the ground near a place was watched, the mean density outweighs the local one.
_UNWATCHED_WEIGHT = 0.02


class Centres(Protocol):
    """A distribution of storm centres. Places are given as latitudes and longitudes in degrees."""

    def density(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give the chance for each km2 that a storm is centred at each place."""
        ...

    def covers(self, latitude: float, longitude: float) -> bool:
        """Say whether the distribution can speak for a place."""
        ...

    def extent(self) -> tuple[Floats, Floats]:
        """Give latitudes and longitudes whose box holds nearly all centres."""
        ...


@dataclass(frozen=True)
class Grid:
    """The coordinates of Wilson and Foufoula-Georgiou (1990), in km from an origin. They keep areas true.

    A degree is 69 miles northwards, and 69.17 cos(latitude) miles eastwards (our reading).
    """

    latitude: float
    longitude: float

    def project(self, latitude: Floats, longitude: Floats) -> Floats:
        """Turn degrees into km east and north of the origin."""
        east = ((longitude - self.longitude + 180) % 360 - 180) * _KM_EAST * np.cos(np.radians(latitude))
        return np.stack([east, (latitude - self.latitude) * _KM_NORTH], axis=-1)

    def corners(self, east_km: Floats, north_km: Floats) -> tuple[Floats, Floats]:
        """Give the latitude and longitude of every pairing of some distances east and north."""
        east, north = np.reshape(np.meshgrid(east_km, north_km), (2, -1))
        latitude = np.clip(self.latitude + north / _KM_NORTH, -89, 89)
        return latitude, self.longitude + east / _KM_EAST / np.cos(np.radians(latitude))

    @classmethod
    def round(cls, latitude: Floats, longitude: Floats) -> Self:
        """Give the grid whose origin is the mean of some places, even across the 180th meridian."""
        return cls(latitude.mean(), np.degrees(np.angle(np.exp(1j * np.radians(longitude)).mean())))


@dataclass(frozen=True)
class Uniform:
    """Centres that fall evenly over a region (Wilson and Foufoula-Georgiou 1990, equations 16 and 17)."""

    region: Outline

    def density(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give one over the region's area in km2 inside it, and 0 outside."""
        return (
            shapely.contains_xy(self.region.shape, *self.region.project(latitude, longitude).T) / self.region.area_km2
        )

    def covers(self, latitude: float, longitude: float) -> bool:
        """Say whether a place lies in the region."""
        return bool(self.density(np.array([latitude]), np.array([longitude]))[0])

    def extent(self) -> tuple[Floats, Floats]:
        """Give the corners of the region's convex hull, in degrees."""
        return self.region.unproject(shapely.get_coordinates(self.region.shape.convex_hull))


@dataclass(frozen=True)
class NormalByHalfNormal:
    """Centres that are normal from west to east, and thin out as a half-normal from an edge (equations 18 to 20).

    They thin out northwards if `north_km` is positive, and otherwise southwards. `east_km` and `north_km` are the
    scales of the two distributions.
    """

    grid: Grid
    middle_km: float
    east_km: float
    edge_km: float
    north_km: float

    @classmethod
    def fit(cls, latitude: Floats, longitude: Floats) -> Self:
        """Fit the centres by moments (equations 23 and 24), so that they thin out towards the pole."""
        grid = Grid.round(latitude, longitude)
        points = grid.project(latitude, longitude)
        (middle, mean_north), (east, north) = points.mean(axis=0), np.maximum(points.std(axis=0, ddof=1), _NARROWEST_KM)
        scale = np.copysign(north * np.sqrt(np.pi / (np.pi - 2)), grid.latitude)
        return cls(grid, middle, east, mean_north - scale * np.sqrt(2 / np.pi), scale)

    def density(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give the product of equations 19 and 20, for each km2."""
        x, y = self._standardised(latitude, longitude)
        return (y >= 0) * np.exp(-(x**2 + y**2) / 2) / (np.pi * self.east_km * abs(self.north_km))

    def covers(self, latitude: float, longitude: float) -> bool:
        """Say whether a place lies within three scales of the middle, and of the edge on its stormy side."""
        x, y = self._standardised(np.array(latitude), np.array(longitude))
        return bool(abs(x) <= _REGION_DEVIATIONS and 0 <= y <= _REGION_DEVIATIONS)

    def extent(self) -> tuple[Floats, Floats]:
        """Give the corners of the ground that is covered, in degrees."""
        reach = _REGION_DEVIATIONS * np.array([-1.0, 1])
        return self.grid.corners(self.middle_km + self.east_km * reach, self.edge_km + self.north_km * reach.clip(0))

    def _standardised(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give the distances from the middle and from the edge, each over its scale."""
        return (
            (self.grid.project(latitude, longitude) - [self.middle_km, self.edge_km]) / [self.east_km, self.north_km]
        ).T


class KernelDensity:
    """A round normal kernel on each storm, as wide as Scott's rule gives.

    In a region, each kernel is cut off at the boundary and scaled up to make good what it lost.
    """

    def __init__(self, latitude: Floats, longitude: Floats, region: Outline | None) -> None:
        """Put a kernel on each storm's centre, and scale it to hold one storm's share within any region."""
        self._grid, self._region = Grid.round(latitude, longitude), region and Uniform(region)
        self._points = self._grid.project(latitude, longitude)
        self.bandwidth_km = bandwidth_km(self._points)
        self._weights = np.full(len(latitude), 1 / len(latitude))
        if region:
            cells, shares = region.sample_cells
            self._weights /= region.area_km2 * shares @ self._kernels(self._grid.project(*region.unproject(cells)))

    def density(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give the weighted sum of the kernels for each km2, which is 0 outside any region."""
        parts = np.array_split(self._grid.project(latitude, longitude), 1 + len(latitude) // 1024)
        inside = self._region.density(latitude, longitude) > 0 if self._region else True
        return inside * np.concatenate([self._kernels(part) @ self._weights for part in parts])

    def covers(self, latitude: float, longitude: float) -> bool:
        """Say whether a place lies in the region or, if there is none, within three bandwidths of a storm."""
        if self._region:
            return self._region.covers(latitude, longitude)
        return self.bandwidths_from_storms(latitude, longitude) <= _REGION_DEVIATIONS

    def bandwidths_from_storms(self, latitude: float, longitude: float) -> float:
        """Give the distance to the nearest storm in bandwidths, or 0 if there is a region."""
        place = self._grid.project(np.array([latitude]), np.array([longitude]))
        return 0.0 if self._region else float(cdist(place, self._points).min() / self.bandwidth_km)

    def extent(self) -> tuple[Floats, Floats]:
        """Give the region's extent, or else a box three bandwidths wider than the storms on each side."""
        if self._region:
            return self._region.extent()
        margin = _REGION_DEVIATIONS * self.bandwidth_km
        return self._grid.corners(
            *np.column_stack([self._points.min(axis=0) - margin, self._points.max(axis=0) + margin])
        )

    def _kernels(self, points: Floats) -> Floats:
        """Give each storm's kernel at each point of the grid."""
        return kernels(points, self._points, self.bandwidth_km)


class Watched:
    """Storms for each square km that gauges watched, evenly or by a kernel.

    The kernels of the storms are divided by those of the watched ground, so none is lost over the sea. The density goes
    on beyond that ground, since storms are centred there too, and far from it returns to the mean.
    """

    def __init__(self, latitude: Floats, longitude: Floats, ground: Ground, region: Outline | None, even: bool) -> None:
        """Project the storms and the watched ground, and choose a bandwidth of at least 25 km."""
        self._grid, self._region = Grid.round(latitude, longitude), region and Uniform(region)
        self._storms, self._gauges = self._grid.project(latitude, longitude), self._grid.project(*ground[:2])
        self._watched_km2, self._even = ground.watched_km2, even
        self.bandwidth_km = max(bandwidth_km(self._storms), WATCHED_KM)

    def density(self, latitude: Floats, longitude: Floats) -> Floats:
        """Give the share of the storms for each watched km2 round each place. The estimator is our own."""
        mean = 1 / self._watched_km2.sum()
        if self._even:
            return np.full(len(latitude), mean)
        # It changes slowly, so it is worked out once for each small square that has a point.
        side = self.bandwidth_km / 10
        squares, of_point = np.unique(
            (self._grid.project(latitude, longitude) / side).round() @ [1, 1j], return_inverse=True
        )
        densities = []
        for part in np.array_split(side * np.column_stack([squares.real, squares.imag]), 1 + len(squares) // 1024):
            storms = kernels(part, self._storms, self.bandwidth_km).mean(axis=1)
            watched = kernels(part, self._gauges, self.bandwidth_km) @ self._watched_km2
            densities.append((storms + _UNWATCHED_WEIGHT * mean) / (watched + _UNWATCHED_WEIGHT))
        return np.concatenate(densities)[of_point]

    def covers(self, latitude: float, longitude: float) -> bool:
        """Say whether a place lies in the region or, if there is none, within three bandwidths of watched ground."""
        if self._region:
            return self._region.covers(latitude, longitude)
        return self.bandwidths_from_storms(latitude, longitude) <= _REGION_DEVIATIONS

    def bandwidths_from_storms(self, latitude: float, longitude: float) -> float:
        """Give the distance in bandwidths to watched ground, on which a lack of storms is evidence."""
        place = self._grid.project(np.array([latitude]), np.array([longitude]))
        return float(cdist(place, self._gauges).min() / self.bandwidth_km)

    def extent(self) -> tuple[Floats, Floats]:
        """Give the region's extent, or else a box one bandwidth wider than the watched ground on each side."""
        if self._region:
            return self._region.extent()
        margin = self.bandwidth_km
        return self._grid.corners(
            *np.column_stack([self._gauges.min(axis=0) - margin, self._gauges.max(axis=0) + margin])
        )


def bandwidth_km(points_km: Floats) -> float:
    """Give the bandwidth by Scott's rule, s n^(-1/6) for n points with the standard deviation s, but at least 5 km."""
    spread_km = np.sqrt(points_km.var(axis=0, ddof=1).mean()) if len(points_km) > 1 else 0
    return max(spread_km * len(points_km) ** (-1 / 6), _NARROWEST_KM)


def kernels(points_km: Floats, centres_km: Floats, width_km: float) -> Floats:
    """Give the round normal density for each km2 of each centre's kernel, with a row for each point."""
    exponents = cdist(points_km, centres_km, "sqeuclidean") / (2 * width_km**2)
    return np.exp(-np.minimum(exponents, 300)) / (2 * np.pi * width_km**2)


def is_in_the_tails(centres: Centres, latitude: float, longitude: float) -> bool:
    """Say whether a place lies beyond a bandwidth from all ground that is known to have been watched."""
    return isinstance(centres, KernelDensity | Watched) and centres.bandwidths_from_storms(latitude, longitude) > 1
