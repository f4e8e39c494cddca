"""Grids of sites, regular in latitude and longitude."""

import hashlib
import logging
import math

from rarerain._errors import ArgumentError, check_name
from rarerain._loading.ledger import LoadReport, add_load, next_load_id
from rarerain._sql import scalar, script
from rarerain._store.folder import Store, StorePath
from rarerain._store.writing import drafting

MAX_POINTS = 20_000_000
_KM_PER_DEGREE = 111.195


def add_grid(
    name: str,
    south: float,
    west: float,
    north: float,
    east: float,
    *,
    spacing_km: float | None = None,
    spacing_degrees: float | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Add a regular grid of sites, which every `refit` then keeps fitted.

    The sites have the ids `name:row:column`, counted from the south-west corner. A grid is a load, so `withdraw`
    removes it.

    - `name` has up to 50 letters, digits, hyphens and underscores. A grid of the same name is replaced.
    - `south`, `west`, `north` and `east` are the edges of the box, in WGS84 degrees. A box whose `west` is greater than
      its `east` crosses the 180th meridian.
    - `spacing_km` is the distance between sites in kilometres, at the middle latitude of the box.
    - `spacing_degrees` gives the spacing in degrees instead, the same in latitude and longitude. Give exactly one of
      the two spacings.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_added` counts the sites. If the store has the same grid already, they are
    counted in `rows_unchanged`. It raises `ArgumentError` if the name, the box or the spacing is wrong, or if the grid
    would have over 20 million sites. It raises `StoreError` if the store cannot be written to.

    Example:
        >>> rarerain.add_grid("valley", south=42.5, west=-74, north=43, east=-73.5, spacing_degrees=0.25).rows_added
        9
    """
    check_name(name)
    north_step, east_step, rows, columns = _shape(south, west, north, east, spacing_km, spacing_degrees)
    definition = [name, float(south), float(west), float(north_step), float(east_step), rows, columns]
    points, checksum = rows * columns, hashlib.sha256(repr(definition).encode()).hexdigest()
    with drafting(Store.at(store), f"the grid {name}") as draft:
        if earlier := scalar(draft.connection, script("load/same_grid"), checksum):
            return LoadReport(earlier, name, "grid", rows_unchanged=points, already_loaded=True)
        report = LoadReport(next_load_id(draft.connection), name, "grid", rows_added=points)
        add_load(draft, report, checksum)
        draft.connection.execute(
            "insert into internal.grid_statements values (?, ?, ?, ?, ?, ?, ?, ?)", [report.load_id, *definition]
        )
        if scalar(draft.connection, "select count(*) from loads where kind = 'terrain' and withdrawn_at is null"):
            logging.getLogger("rarerain").warning("Run `rarerain terrain` again, or new points will have no elevation.")
    return report


def _shape(
    south: float, west: float, north: float, east: float, km: float | None, degrees: float | None
) -> tuple[float, float, int, int]:
    """The steps in latitude and longitude, and the numbers of rows and columns."""
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180 and west != east):
        raise ArgumentError(
            f"The box must be south, west, north, east in degrees, not {south}, {west}, {north}, {east}."
        )
    spacing = km if degrees is None else degrees
    if (km is None) == (degrees is None) or not 0 < (spacing or 0) < math.inf:
        raise ArgumentError("Give either spacing_km or spacing_degrees, above 0.")
    north_step = degrees or (km or 0) / _KM_PER_DEGREE
    east_step = degrees or north_step / math.cos(math.radians((south + north) / 2))
    width = east - west if east > west else east - west + 360
    rows, columns = (north - south) / north_step + 1 + 1e-9, width / east_step + 1 + 1e-9
    if rows * columns > MAX_POINTS:
        raise ArgumentError(
            f"That grid has {rows * columns:,.0f} points, above the limit of {MAX_POINTS:,}. Widen the spacing."
        )
    return north_step, east_step, int(rows), int(columns)
