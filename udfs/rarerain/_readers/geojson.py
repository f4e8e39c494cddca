"""Catchments as GeoJSON: a feature collection, one feature, or a bare polygon."""

import json
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import numpy as np

from rarerain._files import decode_text
from rarerain._readers import projections
from rarerain._readers.job import Batch, Job
from rarerain._readers.source import Source

NAME = "GeoJSON"
# A Shapefile cuts names to ten letters.
_ID_NAMES = ("catchment_id", "catchment_", "id", "name")
_WIDEST_DEGREES = 60
MAX_BYTES = 256 * 2**20
MAX_NESTING = 64


def recognises(opening: str) -> bool:
    """Whether the text opens a JSON object, and has one of GeoJSON's own words near the top."""
    return bool(
        re.match(r'\s*\{\s*"', opening)
        and re.search(r'"(FeatureCollection|Feature|MultiPolygon|Polygon|coordinates)"', opening)
    )


def read(source: Source, job: Job) -> Iterator[Batch]:
    """A catchment for each feature. A file that is too large or too deeply nested is refused before it is parsed."""
    try:
        document = json.loads(_text_within_limits(source, job))
    except UnicodeError:
        raise job.error("GeoJSON must be in UTF-8. Export it again.") from None
    except json.JSONDecodeError as error:
        raise job.error(f"this is not whole JSON ({error.msg}). Export it again.", error.lineno) from None
    except ValueError:
        raise job.error("it holds a number with thousands of digits. Export it again.") from None
    features = document.get("features", [document if "geometry" in document else {"geometry": document}])
    yield from catchments(features, job)


def catchments(features: Any, job: Job, in_degrees: bool = False) -> Iterator[Batch]:
    """With `in_degrees`, --crs has been dealt with."""
    job.line_word, seen = "feature", set()
    for number, feature in enumerate(features if isinstance(features, list) else [None], 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise job.error("this is not a GeoJSON feature. Export the file again.", number)
        about = {name.lower(): value for name, value in (feature.get("properties") or {}).items()}
        chosen = [name for role, name in job.options.columns if role == "gauge_id" and name.lower() in about]
        job.columns_found |= set(chosen)
        id_names = [name.lower() for name in chosen] or _ID_NAMES
        if str(feature.get("id")) not in (str(number - 1), str(number)) or not (
            about.get("name") or len(features) == 1
        ):
            about.setdefault("id", feature.get("id"))  # A mere row number would clash with every other file's.
        names = [str(about[name]).strip() for name in id_names if about.get(name) not in (None, "")]
        identity = names[0] if names else PurePath(job.name).name.partition(".")[0] if len(features) == 1 else ""
        if not identity or identity in seen:
            raise job.error(
                "each catchment needs a catchment_id, id or name of its own among its properties. Name another with "
                f"--column gauge_id=NAME, from: {', '.join(feature.get('properties') or ['none'])[:300]}.",
                number,
            )
        seen.add(identity)
        name = None if about.get("name") is None else str(about["name"])
        yield Batch.of(
            "catchments",
            [number],
            catchment_id=identity,
            name=name,
            **_measured(feature.get("geometry"), job, number, in_degrees),
        )


def _text_within_limits(source: Source, job: Job) -> str:
    content = bytearray()
    for block in source.blocks():
        content += block
        if len(content) > MAX_BYTES:
            raise job.error(f"it is larger than the limit of {MAX_BYTES >> 20} MB for GeoJSON. Simplify the outlines.")
    text = decode_text(bytes(content))
    outside_quotes = "".join(re.sub(r"(?s)\\.", "", text).split('"')[::2])
    signs = np.frombuffer(re.sub(r"[^\[\]{}]+", "", outside_quotes).encode(), np.uint8)
    if np.cumsum(np.where(np.isin(signs, list(b"[{")), 1, -1), dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise job.error(f"its brackets are nested more than the limit of {MAX_NESTING} deep. Export it again.")
    return text


def _measured(geometry: Any, job: Job, number: int, in_degrees: bool) -> dict[str, Any]:
    import shapely

    from rarerain._statistics.areal.outline import Outline

    text = json.dumps(geometry, separators=(",", ":"))
    shape = shapely.from_geojson(text, on_invalid="ignore")
    if shape is None or shape.is_empty or shape.geom_type not in ("Polygon", "MultiPolygon"):
        raise job.error("a catchment must be a Polygon or MultiPolygon, with closed rings. Export only those.", number)
    east, north = shapely.get_coordinates(shape).T
    if not in_degrees and projections.applies_to(east, north, job):
        east, north = projections.in_degrees(east, north, np.full(len(east), number), job)
        text = shapely.to_geojson(shapely.set_coordinates(shapely.force_2d(shape), np.column_stack([east, north])))
    if not (np.all(np.abs(east) <= 180) and np.all(np.abs(north) <= 90)):
        raise job.error(
            "these are not degrees with longitude first. If they are projected, name the system with --crs, or export "
            "them in WGS84 (EPSG:4326).",
            number,
            fixes=[{"crs": "EPSG:CODE"}],
        )
    if max(np.ptp(north), min(np.ptp(east), np.ptp(east % 360))) > _WIDEST_DEGREES:
        raise job.error(
            f"the polygon is over {_WIDEST_DEGREES} degrees across. Check its coordinates, or split it.", number
        )
    outline = Outline(text)
    if outline.fault or not outline.area_km2 > 1e-6:
        raise job.error(
            f"the polygon crosses itself or has no area ({outline.fault or 'too small'}). Repair it in a GIS.", number
        )
    latitude, longitude = outline.centre
    return {"latitude": latitude, "longitude": longitude, "area_km2": round(outline.area_km2, 6), "geometry": text}
