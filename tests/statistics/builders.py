"""Small networks for the statistics' tests, built without a store."""

import numpy as np

from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import locate, unit_vectors

KM_PER_DEGREE = 6371.0088 * np.pi / 180


def degrees(east_km, north_km=0.0):
    """Latitudes and longitudes of points so far from where the equator crosses the prime meridian."""
    east_km, north_km = np.broadcast_arrays(np.atleast_1d(east_km), north_km)
    return north_km / KM_PER_DEGREE, east_km / KM_PER_DEGREE


def vectors_at(east_km, north_km=0.0):
    return unit_vectors(*degrees(east_km, north_km))


def locations_at(east_km, north_km=0.0):
    return locate(*degrees(east_km, north_km))


def records_at(east_km, depths_mm, north_km=0.0, hours=24.0, **tables):
    """Records with a row of depths for each gauge, from the year 2000."""
    depths_mm = np.array(depths_mm, float, order="C")
    gauges, years = depths_mm.shape
    return Records(hours, np.arange(gauges), *degrees(east_km, north_km), 2000 + np.arange(years), depths_mm, **tables)


def smoothstep(left):
    return 3 * left**2 - 2 * left**3
