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
    """Read a raster's heights at the store's gauges, sites, grids and catchments, so that the index follows them.

    A gauge or a site with an elevation of its own keeps it. The raster is not kept, so give it again after adding
    places. It may be in any projection. `crs` and `units` (m or ft) are for one that does not name its own.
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
