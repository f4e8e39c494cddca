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
    """Set Rarerain's design depths beside those of an official table.

    A depth is estimated, as by `estimate`, at each duration and return period of the table. The difference in per cent
    is `100 * (depth_mm / official_mm - 1)`. Storms that come more than once a year are left out.

    - `official` is the table's file: a CSV file from NOAA or the Australian Bureau of Meteorology, a Canadian IDF text
      file, or a plain table of durations and return periods.
    - `latitude` and `longitude` give the place in decimal degrees. By default it is the place that the file names.
    - `path` names a .png or .svg file in which to plot both sets of depths.
    - `method` names the regional method, and is by default the store's.
    - `units` is "mm" or "in". It is needed only for a plain table that does not state its own.
    - `limits` says whether to give confidence limits for Rarerain's depths.
    - `as_of` is the last water year of the records to use.
    - `store` is the store's folder, as for `connect`.

    Returns a `Comparison`. Its `rows` hold `duration_hours`, `return_period`, `official_mm`, `depth_mm`, `lower_mm`,
    `upper_mm`, `difference_percent` and `status`. It also has `median_difference_percent`, `notes` and `warnings`.

    Raises `InputError` if the table cannot be read, `ArgumentError` if an argument is wrong or the place is not known,
    and `StoreError` if the store cannot be opened.

    Example:
        >>> import pandas as pd
        >>> made_up = {"duration_hours": 24, "return_period": [10, 100], "depth_mm": [100, 150]}
        >>> pd.DataFrame(made_up).to_csv("official.csv", index=False)
        >>> comparison = rarerain.compare("official.csv", 42.65, -73.75, limits=False)
        >>> [(row["official_mm"], round(row["difference_percent"])) for row in comparison.rows]
        [(100.0, -20), (150.0, -21)]
    """
    target, table = checked_target(path, ".png", ".svg") if path else None, read_official(official, units)
    comparison = beside_official(connect(store), table, latitude, longitude, method=method, limits=limits, as_of=as_of)
    if target:
        from rarerain._plots.drawing import drawn, save
        from rarerain._plots.official import side_by_side

        save(drawn(lambda axes: side_by_side(axes, comparison)), target)
    return comparison
