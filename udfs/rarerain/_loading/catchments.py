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
    """Add a catchment that is a circle or a rectangle.

    For any other outline, give a GeoJSON file, a GeoPackage or a Shapefile to `load`. A catchment is a load, so
    `withdraw` removes it.

    - `catchment_id` names it. A catchment with the same id is replaced.
    - `circle` is `(latitude, longitude, radius_km)`. The centre is in WGS84 degrees, within 80 degrees of the equator,
      and the radius is from 0.01 to 1,000 km.
    - `rectangle` is `(south, west, north, east)` in WGS84 degrees, and is at most 60 degrees across. Give exactly one
      of the two shapes.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport`. It raises `ArgumentError` if the id is blank or the shape is out of range, and
    `StoreError` if the store cannot be written to.

    Example:
        >>> _ = rarerain.add_catchment("reservoir", circle=(42.6, -73.7, 10))
        >>> rarerain.connect().sql("select round(area_km2) from catchments where catchment_id = 'reservoir'").fetchall()
        [(314.0,)]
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
