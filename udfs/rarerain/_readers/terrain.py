"""Heights at places, from a terrain raster in any projection."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from rarerain._errors import needing
from rarerain._readers.projections import system_named
from rarerain._readers.source import Source
from rarerain._statistics.arrays import Floats

# Formats that can name other files or addresses, such as VRT, are not among these.
_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "netCDF")
_HEADER_WORDS = ("ncols", "nrows", "xll", "yll", "cellsize", "dx", "dy", "nodata")
_BLOCK = 2048
_LOWEST_M, _HIGHEST_M = -450, 8850
_METRES = {"": 1.0, "m": 1.0, "metre": 1.0, "meter": 1.0, "metres": 1.0, "meters": 1.0}
_METRES |= dict.fromkeys(("ft", "foot", "feet", "us survey foot"), 0.3048)


def read_heights(
    path: Path, latitude: Floats, longitude: Floats, crs: str | None, units: str | None
) -> tuple[Floats, str]:
    """The height in metres of the cell that holds each place, or NaN, and in words where the raster lies."""
    import pyproj

    source = Source.of_file(path)
    with needing("gis"):
        import rasterio
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(),
            rasterio.io.DatasetReader(path.resolve(), driver=_DRIVERS) as raster,
        ):
            if raster.count != 1 or raster.transform.is_identity:
                raise source.error(
                    "a terrain raster has one band of heights, and says where it lies. Export it as a GeoTIFF."
                )
            if raster.driver == "AAIGrid":
                _check_text(path, source, raster.width * raster.height)
            if not (raster.crs or crs):
                raise source.error("it names no coordinate system. Give that with --crs, as in EPSG:27700.")
            system = system_named(crs) if crs else pyproj.CRS(raster.crs.to_wkt())
            if (metres := _METRES.get(unit := (units or raster.units[0] or "").lower())) is None:
                raise source.error(f"its heights are in {unit[:30]!r}. Give --units m or ft.")
            to_raster = pyproj.Transformer.from_crs("EPSG:4326", system, always_xy=True)
            east, north = map(np.array, to_raster.transform(longitude.tolist(), latitude.tolist()))
            if system.is_geographic:
                east = (east - raster.bounds.left) % 360 + raster.bounds.left
            heights_m = metres * (_sampled(raster, east, north) * raster.scales[0] + raster.offsets[0])
            west, south, right, top = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform_bounds(
                *raster.bounds
            )
    except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
        raise source.error(f"it cannot be read as a terrain raster ({error}). Export it as a GeoTIFF.") from None
    if (highest := np.nanmax(heights_m, initial=0)) > _HIGHEST_M:
        raise source.error(
            f"it gives a height of {highest:,.0f} m. If it is in feet give --units ft, or set its no-data value."
        )
    where = f"{min(south, top):.2f} to {max(south, top):.2f} north, and {west:.2f} to {right:.2f} east"
    return np.where(heights_m >= _LOWEST_M, heights_m, np.nan), where  # Lower ones are the sea bed, or codes.


def _check_text(path: Path, source: Source, cells: int) -> None:
    """GDAL reads a word in an ASCII grid as 0 and 1,600 as 1.6, and a lost value moves every later one."""
    count, has_decimal_commas = 0, False
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        for number, line in enumerate(lines, 1):
            if not count and line.lstrip().lower().startswith(_HEADER_WORDS):
                has_decimal_commas |= "," in line
                continue
            try:
                count += np.array((line.replace(",", ".") if has_decimal_commas else line).split(), np.float64).size
            except ValueError as error:
                raise source.error(
                    f"line {number} holds something other than heights ({str(error)[:80]}). Write plain numbers with "
                    "a decimal point, and the NODATA_value where there is none."
                ) from None
    if count != cells:
        raise source.error(f"it holds {count:,} heights, but ncols and nrows call for {cells:,}. Export it again.")


def _sampled(raster: Any, east: Floats, north: Floats) -> Floats:
    """It reads only the blocks that hold a place, so the raster may be of any size."""
    with np.errstate(invalid="ignore"):
        columns, rows = np.floor(~raster.transform * (east, north))
    inside = np.flatnonzero((rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width))
    found, rows, columns = np.full(len(east), np.nan), rows[inside].astype(np.int64), columns[inside].astype(np.int64)
    blocks = rows // _BLOCK * raster.width + columns // _BLOCK
    for own in np.split(order := np.argsort(blocks), np.flatnonzero(np.diff(blocks[order])) + 1) if len(inside) else ():
        top, left = rows[own].min(), columns[own].min()
        cells = raster.read(1, window=((top, rows[own].max() + 1), (left, columns[own].max() + 1)), masked=True)
        found[inside[own]] = cells[rows[own] - top, columns[own] - left].astype(float).filled(np.nan)
    return found
