"""Elevations for the store's places, from a terrain raster."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from rarerain._errors import InputError
from rarerain._estimation.catchments import POINTS_AVERAGED
from rarerain._loading.ledger import LoadReport, add_load, next_load_id
from rarerain._readers.terrain import read_heights
from rarerain._sql import run
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Floats
from rarerain._store.folder import Store, StorePath
from rarerain._store.writing import drafting

_FAR_OUT_M = 100


def add_terrain(
    path: str | os.PathLike[str], *, crs: str | None = None, units: str | None = None, store: StorePath = None
) -> LoadReport:
    """Take elevations from a terrain raster, so that the index rainfall can follow the height of the ground.

    The raster is read at the gauges, sites, grids and catchments that the store holds now. A gauge or a site with an
    elevation of its own keeps it. The raster itself is not kept, so give it again after you add places. This is a load,
    so `withdraw` takes it back. It needs the `gis` extra.

    - `path` is a raster with one band of heights, such as a GeoTIFF or an ASCII grid, in any projection.
    - `crs` is its coordinate system, such as `"EPSG:27700"`. By default it is the one that the raster names.
    - `units` is the unit of its heights, `"m"` or `"ft"`. By default it is the raster's own, or else metres.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_added` counts the places that were given a height, and whose `rows_missing`
    counts those that were not. A note warns if the heights disagree with those of the gauges and sites. It raises
    `InputError` if the raster cannot be read or covers none of the places, and `StoreError` if there is no store or it
    cannot be written to.

    Example:
        >>> with open("heights.asc", "w") as file:
        ...     for line in "ncols 2", "nrows 2", "xllcorner -77", "yllcorner 40", "cellsize 3", "620 410", "380 150":
        ...         print(line, file=file)
        >>> report = rarerain.add_terrain("heights.asc", crs="EPSG:4326")
        >>> report.kind, report.rows_missing
        ('terrain', 0)
    """
    folder = Store.at(store)
    folder.require_current()
    with drafting(folder, "a terrain") as draft:
        connection = draft.connection
        known = np.column_stack(
            [np.ma.filled(one, np.nan) for one in run(connection, "load/terrain_spots").fetchnumpy().values()]
        )
        outlines = [Outline(one) for (one,) in connection.execute("select geometry from catchments").fetchall()]
        inner = [np.column_stack(one.unproject(one.cells(POINTS_AVERAGED).points_km)) for one in outlines]
        spots = np.concatenate([known, *(np.insert(points, [2, 2], [0, np.nan], axis=1) for points in inner)])
        latitude, longitude, is_named, own_m = spots.T
        heights_m, where = read_heights(Path(path), latitude, longitude, crs, units)
        if not (found := ~np.isnan(heights_m)).any():
            raise InputError(
                f"{path}: it has no height at any of the store's {len(spots):,} places. It lies from {where}. "
                "Check its coordinate system (--crs), and add the gauges, sites and grids first."
            )
        notes = tuple(_notes(heights_m, own_m, where))
        report = LoadReport(
            next_load_id(connection),
            Path(path).name,
            "terrain",
            int(found.sum()),
            0,
            0,
            int((~found).sum()),
            notes=notes,
        )
        add_load(draft, report, hashlib.sha256(np.column_stack([spots[:, :2], heights_m]).tobytes()).hexdigest())
        columns = {
            "latitude": latitude,
            "longitude": longitude,
            "elevation_m": heights_m.round(1),
            "is_named": is_named == 1,
        }
        connection.register("heights", pa.table({name: column[found] for name, column in columns.items()}))
        connection.execute(
            "insert into internal.terrain_statements by name select *, ? as load_id from heights", [report.load_id]
        )
    return report


def _notes(heights_m: Floats, own_m: Floats, where: str) -> Iterator[str]:
    if missed := int(np.isnan(heights_m).sum()):
        yield f"{missed:,} of {len(heights_m):,} places lie outside it or have no data there. It lies from {where}."
    if len(gaps_m := (heights_m - own_m)[~np.isnan(heights_m - own_m)]) >= 3 and np.median(np.abs(gaps_m)) > _FAR_OUT_M:
        yield (
            f"It is typically {np.median(np.abs(gaps_m)):,.0f} m from the elevations that the gauges and sites give. "
            "Check its unit and its coordinate system, and withdraw this load if they are wrong."
        )
