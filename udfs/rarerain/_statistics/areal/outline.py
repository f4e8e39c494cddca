"""A catchment's shape, on an equal-area plane round it, in km east and north."""

import json
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from rarerain._statistics.arrays import Floats

_GLOBE = pyproj.Geod(ellps="WGS84")
_CIRCLE_CORNERS = 256


class Cells(NamedTuple):
    """Small parts of an area: their centres, and their shares of it."""

    points_km: Floats
    shares: Floats


class Outline:
    """A catchment's polygon on the equal-area plane round it. `fault` says why it is not valid, or is None."""

    def __init__(self, geojson: str) -> None:
        """Read a GeoJSON polygon or multipolygon in degrees of WGS 84, and project it."""
        given = shapely.force_2d(shapely.from_geojson(geojson))
        parts = [part for part in shapely.get_parts(given) if not part.is_empty]
        if np.ptp(shapely.get_coordinates(given)[:, 0]) > 180:  # It crosses the 180th meridian.
            parts = list(
                shapely.transform(parts, lambda corners: np.column_stack([corners[:, 0] % 360, corners[:, 1]]))
            )
        self.fault = next((shapely.is_valid_reason(part) for part in parts if not part.is_valid), None)
        given = shapely.MultiPolygon(parts) if self.fault else shapely.union_all(parts)
        west, south, east, north = given.bounds
        self._origin = (west + east) / 2, (south + north) / 2
        # The radius of the sphere that curves as the ellipsoid does here.
        self._radius_km = _GLOBE.b / 1000 / (1 - _GLOBE.es * np.sin(np.radians(self._origin[1])) ** 2)
        # GeoJSON's edges are straight in degrees.
        edged = given if self.fault else given.segmentize(0.05)
        self.shape = shapely.transform(edged, lambda corners: self.project(corners[:, 1], corners[:, 0]))
        shapely.prepare(self.shape)
        self.area_km2: float = self.shape.area

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The latitude and longitude of the centroid, in degrees to five places."""
        latitude, longitude = self.unproject(shapely.get_coordinates(self.shape.centroid))
        return round(float(latitude[0]), 5), round(float(longitude[0]), 5)

    def project(self, latitude: Floats, longitude: Floats) -> Floats:
        """Turn degrees into km east and north, by Lambert's azimuthal equal-area projection.

        It is worked out from geodesics, because a `pyproj.Proj` crashes on DuckDB's threads.
        """
        bearing, _, metres = _GLOBE.inv(*self._origins(len(latitude)), longitude.tolist(), latitude.tolist())
        chord_km = 2 * self._radius_km * np.sin(np.array(metres) / 2000 / self._radius_km)
        return np.column_stack([chord_km * np.sin(np.radians(bearing)), chord_km * np.cos(np.radians(bearing))])

    def unproject(self, points_km: Floats) -> tuple[Floats, Floats]:
        """Turn km east and north back into latitudes and longitudes in degrees."""
        east, north = points_km.T
        metres = 2000 * self._radius_km * np.arcsin(np.minimum(np.hypot(east, north) / (2 * self._radius_km), 1))
        bearing = np.degrees(np.arctan2(east, north))
        longitude, latitude, _ = _GLOBE.fwd(*self._origins(len(east)), bearing.tolist(), metres.tolist())
        return np.array(latitude), np.array(longitude)

    def _origins(self, count: int) -> tuple[list[float], list[float]]:
        """Repeat the longitude and the latitude of the plane's origin."""
        return [float(self._origin[0])] * count, [float(self._origin[1])] * count

    def distances_km(self, points_km: Floats) -> Floats:
        """Give each point's distance from the catchment, which is zero inside it."""
        return shapely.distance(self.shape, shapely.points(np.clip(points_km, -1e5, 1e5)))

    def cells(self, about: int) -> Cells:
        """Cut the catchment into about so many squares, clipped at its boundary."""
        west, south, east, north = self.shape.bounds
        side = np.sqrt(max(self.area_km2, (east - west) * (north - south) / 100) / about)
        x, y = (axis.ravel() for axis in np.meshgrid(np.arange(west, east, side), np.arange(south, north, side)))
        boxes = shapely.box(x, y, x + side, y + side)
        parts = shapely.intersection(boxes[shapely.intersects(self.shape, boxes)], self.shape)
        parts = parts[shapely.area(parts) > 1e-9 * side**2]
        return Cells(shapely.get_coordinates(shapely.centroid(parts)), shapely.area(parts) / shapely.area(parts).sum())

    @cached_property
    def sample_cells(self) -> Cells:
        """The catchment in about 400 cells, over which areal means are taken."""
        return self.cells(400)

    def thiessen_weights(self, gauges_km: Floats) -> Floats:
        """Give the share of the catchment that is nearest to each gauge. Gauges at one spot divide theirs."""
        spots, spot_of, sharing = np.unique(gauges_km.round(4), axis=0, return_inverse=True, return_counts=True)
        if len(spots) == 1:
            return np.full(len(gauges_km), 1 / len(gauges_km))
        polygons = shapely.voronoi_polygons(shapely.multipoints(spots), extend_to=self.shape.envelope, ordered=True)
        areas = shapely.area(shapely.intersection(shapely.make_valid(shapely.get_parts(polygons)), self._simplified))
        return (areas / areas.sum() / sharing)[spot_of.ravel()]

    @cached_property
    def _simplified(self) -> shapely.Geometry:
        """The shape without detail finer than a two-thousandth of its width."""
        return self.shape.simplify(np.sqrt(self.area_km2) / 2000)


def circle(latitude: float, longitude: float, radius_km: float) -> str:
    """Give the GeoJSON of a polygon of 256 corners that has the area of a circle round a place."""
    turn = 2 * np.pi / _CIRCLE_CORNERS
    from_east, from_north = (np.full(_CIRCLE_CORNERS, value, float) for value in (longitude, latitude))
    metres = np.full(_CIRCLE_CORNERS, 1000 * radius_km * np.sqrt(turn / np.sin(turn)))
    east, north, _ = _GLOBE.fwd(from_east, from_north, -np.degrees(turn * np.arange(_CIRCLE_CORNERS)), metres)
    return _polygon(np.column_stack([east, north]).tolist())


def rectangle(south: float, west: float, north: float, east: float) -> str:
    """Give the GeoJSON of the box between two latitudes and two longitudes, in degrees."""
    return _polygon([[west, south], [east, south], [east, north], [west, north]])


def _polygon(corners: list[list[float]]) -> str:
    """Give the GeoJSON of a ring of longitudes and latitudes, which it closes."""
    return json.dumps({"type": "Polygon", "coordinates": [[*corners, corners[0]]]})
