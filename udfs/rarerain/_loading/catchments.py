"""Catchments that are circles or rectangles. Polygons come from GeoJSON files."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from rarerain._errors import ArgumentError
from rarerain._loading.ledger import LoadReport
from rarerain._loading.load import load
from rarerain._statistics.areal import outline
from rarerain._store.folder import StorePath


def add_catchment(
    catchment_id: str,
    *,
    circle: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Add a `circle` of (latitude, longitude, radius_km), or a `rectangle` of (south, west, north, east).

    A catchment with the same id is replaced.
    """
    if not catchment_id.strip() or (circle is None) == (rectangle is None):
        raise ArgumentError("Give a catchment_id, and either a circle or a rectangle.")
    geometry = _circle(circle) if circle is not None else _rectangle(() if rectangle is None else rectangle)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("circle.geojson" if circle else "rectangle.geojson")
        path.write_text(json.dumps({"type": "Feature", "id": catchment_id, "geometry": json.loads(geometry)}))
        return load(path, store=store, again=True)[0]


def _circle(given: Sequence[float]) -> str:
    if len(given) != 3 or not (abs(given[0]) <= 80 and abs(given[1]) <= 180 and 0.01 <= given[2] <= 1000):
        raise ArgumentError(
            f"circle must be a latitude within 80 degrees, a longitude, and a radius of 0.01 to 1,000 km, not {given}."
        )
    return outline.circle(*given)


def _rectangle(given: Sequence[float]) -> str:
    if len(given) != 4 or not (
        -90 <= given[0] < given[2] <= 90 and max(map(abs, given)) <= 180 and 0 < (given[3] - given[1]) % 360 <= 60
    ):
        raise ArgumentError(f"rectangle must be south, west, north, east in degrees, at most 60 across, not {given}.")
    return outline.rectangle(*given)
