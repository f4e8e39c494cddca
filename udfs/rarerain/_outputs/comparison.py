"""Our table beside an official one."""

import os

from rarerain._explained_results.official import Comparison, beside_official
from rarerain._files import checked_target
from rarerain._readers.official import read_official
from rarerain._sql_functions.connection import connect
from rarerain._store.folder import StorePath


def compare(
    official: str | os.PathLike[str],
    latitude: float | None = None,
    longitude: float | None = None,
    *,
    path: str | os.PathLike[str] | None = None,
    method: str | None = None,
    units: str | None = None,
    limits: bool = True,
    as_of: int | None = None,
    store: StorePath = None,
) -> Comparison:
    """Set our depths in mm beside those of an official table, and plot both if `path` names a .png or .svg file.

    The file is NOAA's CSV, the Australian Bureau's, Canada's IDF text or a plain table. The place is the file's own
    unless one is given. `units`, mm or in, serves a plain table that does not state its own.
    """
    target, table = checked_target(path, ".png", ".svg") if path else None, read_official(official, units)
    comparison = beside_official(connect(store), table, latitude, longitude, method=method, limits=limits, as_of=as_of)
    if target:
        from rarerain._plots.drawing import drawn, save
        from rarerain._plots.official import side_by_side

        save(drawn(lambda axes: side_by_side(axes, comparison)), target)
    return comparison
