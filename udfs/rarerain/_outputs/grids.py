"""A grid's stored estimates as CF NetCDF or GeoTIFF."""

import logging
import os
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from rarerain._errors import ArgumentError, RarerainError, needing
from rarerain._files import checked_target, replacing
from rarerain._refit.staleness import SOME_ARE_STALE, find_stale
from rarerain._sql import rows, run, scalar
from rarerain._statistics.arrays import Floats
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._version import VERSION

_VARIABLES = {
    "depth_mm": {
        "standard_name": "lwe_thickness_of_precipitation_amount",
        "long_name": "design rainfall",
        "units": "mm",
    },
    "growth_factor": {"long_name": "depth over the 2-year depth", "units": "1"},
    "extrapolated": {"long_name": "1 beyond the return periods that the data support", "units": "1"},
    "lower_mm": {"long_name": "lower confidence limit", "units": "mm"},
    "upper_mm": {"long_name": "upper confidence limit", "units": "mm"},
    "unadjusted_mm": {"long_name": "design rainfall without warming", "units": "mm"},
    "climate_factor": {"long_name": "design rainfall over that without warming", "units": "1"},
}
_AXES = {
    "duration": {"long_name": "storm duration in hours", "units": "h"},
    "return_period": {"long_name": "return period", "units": "year"},
    "latitude": {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east", "axis": "X"},
}
_WGS84 = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": np.float64(6378137),
    "inverse_flattening": np.float64(298.257223563),
}
_CLIMATE = "select min(climate_source) from design_rainfall where starts_with(site_id, ?) and method = ?"
_NO_DATA = np.float32(-9999)


@dataclass(frozen=True)
class _Cube:
    axes: dict[str, Floats]
    steps: tuple[float, float]
    variables: dict[str, Any]
    source: str


def export_grid(grid: str, path: str | os.PathLike[str], *, method: str | None = None, store: StorePath = None) -> Path:
    """Write the design depths of a refitted grid as a NetCDF or GeoTIFF file, for a GIS.

    Nothing is estimated here: the depths, in mm, are those that the last `refit` stored. If the records have changed
    since then, a warning is logged. Coordinates are WGS84 degrees, and a cell with no depth holds -9999.

    - `grid` is the name that was given to `add_grid`.
    - `path` is the file to write or replace. A name that ends in .nc gives CF NetCDF, with the dimensions duration
      (hours), return_period (years), latitude and longitude. It also holds the growth factors, and any confidence
      limits and climate factors. A name that ends in .tif or .tiff gives a GeoTIFF of the depths alone, with a band for
      each duration and return period. That needs the extra `rarerain[gis]`.
    - `method` names the regional method, which the refit must have stored. It is by default the store's.
    - `store` is the store's folder, as for `connect`.

    Returns the path of the file.

    Raises `ArgumentError` if the grid is unknown or the file's name will not do, `StoreError` if the store cannot be
    opened, and `RarerainError` if the grid has not been refitted by that method.

    Example:
        >>> rarerain.export_grid("grid", "depths.nc").name
        'depths.nc'
    """
    target = checked_target(path, ".nc", ".tif", ".tiff")
    snapshot = open_snapshot(Store.at(store))
    cube = _cube(snapshot, grid, snapshot.settings.method_or_default(method))
    with replacing(target) as partial:
        (_write_netcdf if target.suffix.lower() == ".nc" else _write_geotiff)(cube, partial)
    return target


def _cube(snapshot: Snapshot, name: str, method: str) -> _Cube:
    connection = snapshot.connection
    grids = {grid["grid_id"]: grid for grid in rows(connection.execute("from grids"))}
    if name not in grids:
        raise ArgumentError(
            f"There is no grid {name!r}. The store has: {', '.join(grids) or 'none'}. `rarerain grid` adds one."
        )
    grid, found = grids[name], run(connection, "queries/grid_estimates", grid=name, method=method).fetchnumpy()
    (hours, at_hours), (periods, at_period) = (
        np.unique(found[axis], return_inverse=True) for axis in ("duration_hours", "return_period")
    )
    shape = len(hours), len(periods), grid["rows"], grid["columns"]
    if not len(at_hours) or len(at_hours) != np.prod(shape):
        raise RarerainError(
            f"The grid {name} has not been fitted by {method}. See that refit.methods lists it, and run "
            "`rarerain refit`."
        )
    find_stale(snapshot)
    if scalar(
        connection, "select count(*) from outdated where starts_with(site_id, ?) and method = ?", f"{name}:", method
    ):
        logging.getLogger("rarerain").warning(SOME_ARE_STALE)
    variables = {}
    for variable in _VARIABLES:
        if variable == "depth_mm" or not np.isnan(found[variable]).all():
            variables[variable] = np.empty(shape, np.float32)
            variables[variable][at_hours, at_period, found["grid_row"], found["grid_column"]] = np.nan_to_num(
                found[variable], nan=float(_NO_DATA)
            )
    latitude = grid["south"] + grid["latitude_step"] * np.arange(grid["rows"])
    longitude = grid["west"] + grid["longitude_step"] * np.arange(grid["columns"])
    source = f"Rarerain {VERSION}, method {method}, snapshot {snapshot.number}"
    if climate := scalar(connection, _CLIMATE, f"{name}:", method):
        source += f", warmed by {climate}".encode("ascii", "replace").decode()  # Both formats keep such text as ASCII.
    return _Cube(
        dict(zip(_AXES, (hours, periods, latitude, longitude), strict=True)),
        (grid["latitude_step"], grid["longitude_step"]),
        variables,
        source,
    )


def _write_netcdf(cube: _Cube, path: Path) -> None:
    from scipy.io import netcdf_file

    with netcdf_file(path, "w", version=2) as file:
        file.Conventions, file.title, file.source = "CF-1.8", "Design rainfall", cube.source

        def add(name: str, values: Any, dimensions: tuple[str, ...], attributes: dict[str, Any]) -> None:
            variable = file.createVariable(name, values.dtype, dimensions)
            variable.data[...] = values
            for key, value in attributes.items():
                setattr(variable, key, value)

        for name, values in cube.axes.items():
            file.createDimension(name, len(values))
            add(name, np.asarray(values), (name,), _AXES[name])
        add("crs", np.int32(0), (), _WGS84 | {"crs_wkt": pyproj.CRS.from_epsg(4326).to_wkt()})
        for name, values in cube.variables.items():
            add(name, values, tuple(_AXES), _VARIABLES[name] | {"_FillValue": _NO_DATA, "grid_mapping": "crs"})


def _write_geotiff(cube: _Cube, path: Path) -> None:
    with needing("gis"):
        import tifffile
    depths, (north_step, east_step) = cube.variables["depth_mm"], cube.steps
    bands = product(cube.axes["duration"], cube.axes["return_period"])
    names = "".join(
        f'<Item name="DESCRIPTION" sample="{band}" role="description">depth_mm, {hours:g} h, {years:g} years</Item>'
        for band, (hours, years) in enumerate(bands)
    )
    corner = 0, 0, 0, cube.axes["longitude"][0] - east_step / 2, cube.axes["latitude"][-1] + north_step / 2, 0
    tags = [
        (33550, "d", 3, (east_step, north_step, 0), True),  # The size of a cell.
        (33922, "d", 6, corner, True),  # The north-west corner. Each site is the centre of its cell.
        (34735, "H", 16, (1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326), True),  # Geographic, WGS84.
        (42112, "s", 0, f"<GDALMetadata>{names}</GDALMetadata>", True),
        (42113, "s", 0, f"{_NO_DATA:g}", True),
    ]
    image = depths.reshape(-1, *depths.shape[2:])[:, ::-1]
    layout: dict[str, Any] = {"planarconfig": "separate"} if len(image) > 1 else {}
    tifffile.imwrite(
        path,
        image,
        photometric="minisblack",
        compression="zlib",
        description=cube.source,
        metadata=None,
        extratags=tags,
        **layout,
    )
