"""Catchments in a GeoPackage or a Shapefile, in the coordinate system that it names."""

import json
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from rarerain._readers import geojson, projections
from rarerain._readers.job import Batch, Job
from rarerain._readers.source import Source

GEOPACKAGE_MARK, SHAPEFILE_MARK = b"SQLite format 3\x00", b"\x00\x00\x27\x0a"
SIDE_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg")
INDEX_SUFFIXES = (".sbn", ".sbx", ".qix", ".qmd", ".qpj")


def read(source: Source, job: Job, beside: Sequence[Source] = ()) -> Iterator[Batch]:
    """`beside` holds a Shapefile's other parts. Copies are read, so that the library can reach no other file."""
    is_shapefile = source.head.startswith(SHAPEFILE_MARK)
    job.understood["format"] = "Shapefile" if is_shapefile else "GeoPackage"
    with job.needing("gis", f"a {job.understood['format']}"):
        import pyogrio
    parts = {PurePath(part.name).suffix.lower(): part for part in beside}
    if is_shapefile and (lacking := {".shx", ".dbf"} - parts.keys()):
        raise job.error(
            f"its {' and '.join(sorted(lacking))} must come with it. Zip all the files of that name together."
        )
    with tempfile.TemporaryDirectory(prefix="rarerain-") as folder:
        main = Path(folder, "outlines.shp" if is_shapefile else "outlines.gpkg")
        for suffix, part in (parts | {main.suffix: source}).items():
            with main.with_suffix(suffix).open("wb") as copy:
                copy.writelines(part.blocks())
        try:
            with warnings.catch_warnings(action="ignore"):
                layer = _layer(pyogrio.list_layers(main), job)
                about, keys, shapes, columns = pyogrio.raw.read(main, layer, force_2d=True, return_fids=True)
                key_name = pyogrio.read_info(main, layer)["fid_column"]
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError) as error:
            raise job.error(f"it is damaged ({str(error).replace(folder, '')}). Export it again.") from None
    job.line_word = "feature"
    table = dict(zip(about["fields"], columns, strict=True)) | ({key_name: keys} if key_name else {})
    has_name = len(shapes) == 1 or "name" in map(str.lower, table)
    # A GIS fills a column Id with zeros or row numbers, which would clash with those of every other file.
    table = {
        name: column
        for name, column in table.items()
        if not (name.lower() == "id" and has_name and _counts_rows(column))
    }
    features = [
        {
            "properties": {name: _plain(column[row]) for name, column in table.items()},
            "geometry": _in_degrees(shape, about["crs"], job, row + 1),
        }
        for row, shape in enumerate(shapes)
    ]
    yield from geojson.catchments(features, job, in_degrees=True)


def _layer(layers: Any, job: Job) -> str:
    names = [str(name) for name, kind in layers if kind and ("Polygon" in kind or kind == "Unknown")]
    if (chosen := job.options.sheet or (names[0] if len(names) == 1 else "")) in names:
        return chosen
    if not names:
        raise job.error("it holds no polygons. Export the catchments' outlines.")
    fixes: Any = [{"sheet": name} for name in names[:4]]
    raise job.error(f"choose a layer with --sheet. Those of polygons are {', '.join(names)}.", fixes=fixes)


def _in_degrees(wkb: bytes | None, crs: str | None, job: Job, number: int) -> Any:
    import pyproj
    import shapely

    if (shape := shapely.from_wkb(wkb, on_invalid="ignore")) is None:
        return None
    system = pyproj.CRS(crs) if crs else None
    if not system or not (system.is_projected or system.is_geographic) or "Undefined" in system.name:
        if not job.options.crs:
            raise job.error("it names no coordinate system. Give that with --crs.", fixes=[{"crs": "EPSG:CODE"}])
        system = projections.system_named(job.options.crs)
    if system.is_projected:  # A long edge that is straight on the map is not so in degrees.
        shape = shapely.segmentize(shape, max(5000 / system.axis_info[0].unit_conversion_factor, shape.length / 10_000))
    east, north = shapely.get_coordinates(shape).T
    corners = (
        projections.in_degrees(east, north, np.full(len(east), number), job, system) if len(east) else (east, north)
    )
    return json.loads(shapely.to_geojson(shapely.set_coordinates(shape, np.column_stack(corners))))


def _counts_rows(column: Any) -> bool:
    rows = list(range(len(column) + 1))
    return list(column) in ([0] * len(column), rows[:-1], rows[1:])


def _plain(value: Any) -> Any:
    """A column of whole numbers with a gap in it is read as floats."""
    value = value.item() if isinstance(value, np.generic) else value
    return (
        (int(value) if value.is_integer() else None if np.isnan(value) else value)
        if isinstance(value, float)
        else value
    )
