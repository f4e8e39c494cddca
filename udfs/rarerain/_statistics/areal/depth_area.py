"""The depth-area curve of an observed storm, from its totals at gauges."""

import numpy as np
from scipy.spatial import KDTree

from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.mapping import kriged
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._statistics.spatial.variogram import Variogram

AREAS_KM2 = np.array([25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000.0])
FEWEST_GAUGES = 5
_GAUGED_KM = 25
_STRAIGHT = Variogram(0.0, 0.0, 1.0, 1.0)


def depth_area(
    plane: Plane, radius_km: float, latitude: Floats, longitude: Floats, totals_mm: Floats
) -> tuple[Floats, Floats]:
    """Give areas in km2, and the mean depth in mm over the wettest ground of each area.

    The totals are kriged with a linear variogram onto a grid within `radius_km` of the plane's centre. Only ground
    within 25 km of a gauge counts, and fewer than five gauges give nothing. The method is our own.
    """
    side = radius_km / 50
    cells = side * np.stack(np.meshgrid(*[np.arange(-50, 51)] * 2), axis=-1).reshape(-1, 2)
    cells = cells[np.hypot(*cells.T) <= radius_km]
    cells = cells[KDTree(plane.project(latitude, longitude)).query(cells)[0] <= _GAUGED_KM]
    if len(totals_mm) < FEWEST_GAUGES or not len(cells):
        return np.empty(0), np.empty(0)
    depths = kriged(
        unit_vectors(latitude, longitude), totals_mm, unit_vectors(*plane.unproject(cells)), _STRAIGHT, 0, 8, 1
    )[0]
    counts = np.arange(1, len(cells) + 1)
    means = np.cumsum(np.sort(np.clip(depths, 0, totals_mm.max()))[::-1]) / counts
    areas = AREAS_KM2[(side**2 <= AREAS_KM2) & (len(cells) * side**2 >= AREAS_KM2)]
    return areas, np.interp(areas, counts * side**2, means)
