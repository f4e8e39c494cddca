"""The azimuthal equidistant plane round a centre, in km east and north."""

from dataclasses import dataclass

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, unit_vectors


@dataclass(frozen=True)
class Plane:
    """The plane round a centre in degrees, on which distances and bearings from that centre are true."""

    latitude: float
    longitude: float

    def project(self, latitude: Floats, longitude: Floats) -> Floats:
        """Turn latitudes and longitudes in degrees into rows of km east and north."""
        local = unit_vectors(latitude, longitude) @ self._axes().T
        angle = np.arctan2(np.hypot(local[:, 0], local[:, 1]), local[:, 2])
        return local[:, :2] * (EARTH_RADIUS_KM / np.sinc(angle / np.pi))[:, None]

    def unproject(self, points_km: Floats) -> tuple[Floats, Floats]:
        """Turn rows of km east and north into latitudes and longitudes in degrees."""
        angle = np.hypot(*points_km.T) / EARTH_RADIUS_KM
        sideways = points_km * (np.sinc(angle / np.pi) / EARTH_RADIUS_KM)[:, None]
        x, y, z = (np.column_stack([sideways, np.cos(angle)]) @ self._axes()).T
        return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))

    def _axes(self) -> Floats:
        """Give the unit vectors that point east, north and up at the centre."""
        return unit_vectors(
            np.array([0.0, self.latitude + 90, self.latitude]),
            np.array([self.longitude + 90, self.longitude, self.longitude]),
        )
