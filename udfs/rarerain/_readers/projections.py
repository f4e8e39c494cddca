"""Coordinates in the system that --crs names, as WGS84 degrees."""

import re
from functools import cache
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._readers.job import Job
from rarerain._statistics.arrays import Floats, Ints

# Countries use one UTM zone well past its edges.
_MARGIN_NORTH_DEGREES, _MARGIN_EAST_DEGREES = 5, 20


@cache
def system_named(name: str) -> Any:
    """The pyproj system of a code such as EPSG:27700. Only a projected or a geographic one is accepted."""
    import pyproj

    try:
        if re.fullmatch(r"[A-Za-z]+:[0-9]+", name):
            system = pyproj.CRS.from_user_input(name)
            if system.is_projected or system.is_geographic:
                return system
    except pyproj.exceptions.CRSError:
        pass
    raise ArgumentError(f"crs must be the code of a map's coordinate system, such as EPSG:27700, not {name!r}.")


def applies_to(east: Floats, north: Floats, job: Job) -> bool:
    """Whether --crs is meant for coordinates that could be degrees. It may be for another file of the command."""
    if not job.options.crs:
        return False
    return system_named(job.options.crs).is_geographic or bool(np.any((np.abs(east) > 360) | (np.abs(north) > 90)))


def in_degrees(east: Floats, north: Floats, lines: Ints, job: Job, system: Any = None) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, to a centimetre, from the file's own `system` or else that of --crs."""
    import pyproj

    system = system or system_named(job.options.crs)
    try:
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise ArgumentError(f"crs {job.options.crs} ({system.name}) cannot be turned into degrees on Earth.") from None
    longitude, latitude = (np.array(axis) for axis in transformer.transform(east.tolist(), north.tolist()))
    for row in np.flatnonzero(~_is_covered(longitude, latitude, system.area_of_use))[:1]:
        raise job.error(
            f"{east[row]:.10g} east, {north[row]:.10g} north lies far outside the area of {system.name}. Check the "
            "code given to --crs, and that the two are not swapped.",
            int(lines[row]),
        )
    if "coordinates" not in job.understood:
        job.understood["coordinates"] = system.name
        job.note(f"Its coordinates are in {system.name}. The first lies at {latitude[0]:.4f}, {longitude[0]:.4f}.")
    return longitude.round(7), latitude.round(7)


def _is_covered(longitude: Floats, latitude: Floats, area: Any) -> Any:
    is_finite = np.isfinite(longitude) & np.isfinite(latitude)
    if area is None:
        return is_finite
    west, width = area.west - _MARGIN_EAST_DEGREES, ((area.east - area.west) % 360 or 360) + 2 * _MARGIN_EAST_DEGREES
    in_band = (latitude >= area.south - _MARGIN_NORTH_DEGREES) & (latitude <= area.north + _MARGIN_NORTH_DEGREES)
    return is_finite & in_band & ((np.where(is_finite, longitude, 0) - west) % 360 <= width)
