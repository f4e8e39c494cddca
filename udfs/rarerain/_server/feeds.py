"""/feeds. DuckDB writes each answer to a temporary file once, and it is streamed from there to all who ask."""

import hashlib
import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import IO, Annotated, Any, Literal

from anyio import to_thread
from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from rarerain._csv_and_json import for_export
from rarerain._errors import ArgumentError
from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._server.current import Served
from rarerain._server.parameters import Hours, MethodName, Parameters, Text, Years
from rarerain._server.work import TheLanes, TheSnapshot
from rarerain._sql import identifier, literal
from rarerain._status import LABELS
from rarerain._version import VERSION

router = APIRouter(tags=["feeds"])

FeedName = StrEnum("FeedName", list(FEEDS))  # type: ignore[misc]
StatusLabel = Literal[*LABELS]  # type: ignore[valid-type]
Format = Literal["csv", "json", "parquet", "geojson"]
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "parquet": "application/vnd.apache.parquet",
    "geojson": "application/geo+json",
}
_GEOJSON_WRAPPING = b'{"type":"FeatureCollection","features":', b"}"
_MOST_BYTES_CACHED, _MOST_FILES_CACHED = 2**30, 200


class Filters(Parameters):
    """Repeat one for several values. A filter on a column that the feed lacks is refused."""

    site_id: list[Text] = Field([], max_length=200)
    gauge_id: list[Text] = Field([], max_length=200)
    catchment_id: list[Text] = Field([], max_length=200)
    model: list[Text] = Field([], max_length=200)
    method: list[MethodName] = Field([], max_length=200)
    duration_hours: list[Hours] = Field([], max_length=200)
    return_period: list[Years] = Field([], max_length=200)
    flag: list[Text] = Field([], max_length=200)
    status: list[StatusLabel] = Field([], max_length=200)
    water_year: list[Annotated[int, Field(ge=0, le=9999)]] = Field([], max_length=200)
    refit_id: list[Annotated[int, Field(ge=1, lt=2**31)]] = Field([], max_length=200)
    south: float | None = Field(None, ge=-90, le=90, description="A box's southern edge. Give all four edges or none.")
    west: float | None = Field(None, ge=-180, le=180, description="If it is above east, the box crosses 180 degrees.")
    north: float | None = Field(None, ge=-90, le=90, description="The box's northern edge.")
    east: float | None = Field(None, ge=-180, le=180, description="The box's eastern edge.")
    bbox: Text = Field("", description="Or the whole box as west,south,east,north in degrees, as in GeoJSON.")
    limit: int = Field(2**40, ge=0, le=2**40)
    offset: int = Field(0, ge=0, le=2**40)


class FeedFiles:
    """A temporary folder of answers, named by their ETags. The oldest go when it grows too large."""

    def __init__(self) -> None:
        self._folder, self._lock = (
            tempfile.TemporaryDirectory(prefix="rarerain-feeds-", ignore_cleanup_errors=True),
            threading.Lock(),
        )

    def cached(self, tag: str) -> IO[bytes] | None:
        """The answer with this tag, opened for reading, or None if it has not been built or has gone."""
        with suppress(FileNotFoundError):
            return (Path(self._folder.name) / tag).open("rb")
        return None

    def build(self, tag: str, served: Served, name: str, form: str, filters: Filters) -> IO[bytes]:
        """Write a filtered feed, unless another request has just done so, and return it opened for reading."""
        if file := self.cached(tag):
            return file
        partial = Path(self._folder.name) / f".{tag}-{threading.get_ident()}"
        with served.cursor() as connection:
            query, parameters = _filtered(connection, name, form, filters)
            options = "format json, array true" if "json" in form else f"format {form}"
            connection.execute(f"copy ({query}) to {literal(partial)} ({options})", parameters)
        with self._lock:
            if not (Path(self._folder.name) / tag).exists():
                self._make_room()
                partial.rename(Path(self._folder.name) / tag)
            partial.unlink(missing_ok=True)
            return (Path(self._folder.name) / tag).open("rb")

    def close(self) -> None:
        """Delete the folder, when the server stops."""
        self._folder.cleanup()

    def _make_room(self) -> None:
        newest_first = sorted(Path(self._folder.name).glob("[!.]*"), key=lambda path: -path.stat().st_mtime)
        held = 0
        for count, path in enumerate(newest_first):
            held += path.stat().st_size
            if held > _MOST_BYTES_CACHED or count >= _MOST_FILES_CACHED:
                with suppress(OSError):
                    path.unlink()


@router.get("/feeds")
async def list_feeds() -> dict[str, list[str]]:
    return {"feeds": list(FEEDS), "formats": list(_MEDIA_TYPES)}


@router.get(
    "/feeds/{name}.{form}",
    response_class=Response,
    responses={200: {"content": {kind: {} for kind in _MEDIA_TYPES.values()}}},
)
async def feed(
    name: FeedName,
    form: Format,
    filters: Annotated[Filters, Query()],
    request: Request,
    served: TheSnapshot,
    lanes: TheLanes,
) -> Response:
    """One flat row for each record, from one snapshot. GeoJSON is for feeds with coordinates."""
    tag = hashlib.sha256(repr((served.identity, VERSION, name, form, filters)).encode()).hexdigest()[:32]
    headers = {"ETag": f'"{tag}"'}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    files: FeedFiles = request.app.state.feed_files
    file = files.cached(tag) or await to_thread.run_sync(
        files.build, tag, served, name.value, form, filters, limiter=lanes.files
    )
    before, after = _GEOJSON_WRAPPING if form == "geojson" else (b"", b"")
    headers["Content-Length"] = str(len(before) + os.fstat(file.fileno()).st_size + len(after))
    return StreamingResponse(_chunks(before, file, after), headers=headers, media_type=_MEDIA_TYPES[form])


def _chunks(before: bytes, file: IO[bytes], after: bytes) -> Iterator[bytes]:
    with file:
        yield before
        while chunk := file.read(2**19):
            yield chunk
        yield after


def _filtered(connection: Any, name: str, form: str, filters: Filters) -> tuple[str, list[Any]]:
    """Only names that we wrote go into the text. Every value from the client is a parameter."""
    source = feed_query(name)
    columns = [column for column, *_ in connection.execute(f"describe {source}").fetchall()]
    if form == "geojson" and "latitude" not in columns:
        raise HTTPException(404, f"The feed {name} has no coordinates, so there is no GeoJSON of it.")
    chosen = {column: values for column, values in vars(filters).items() if isinstance(values, list) and values}
    box = _box(filters)
    needed = {column: column for column in chosen} | ({"bbox" if filters.bbox else "A box": "latitude"} if box else {})
    for asked, column in needed.items():
        if column not in columns:
            raise ArgumentError(f"{asked} cannot filter the feed {name}, whose columns are {', '.join(columns)}.")
    if "duration_hours" in chosen:
        chosen["duration_hours"] = [round(hours * 60) / 60 for hours in chosen["duration_hours"]]
    conditions, parameters = (
        [f"list_contains(?, {identifier(column)})" for column in chosen],
        list[Any](chosen.values()),
    )
    if box:
        west, south, east, north = box
        conditions.append(
            f"latitude between ? and ? and (longitude >= ? {'and' if west <= east else 'or'} longitude <= ?)"
        )
        parameters += [south, north, west, east]
    paging = (
        f"order by all limit {filters.limit:d} offset {filters.offset:d}"
        if filters.model_fields_set & {"limit", "offset"}
        else ""
    )
    query = for_export(connection, source, form, f"where {' and '.join(['true', *conditions])} {paging}")
    if form == "geojson":
        point = "if(latitude is null, null, {'type': 'Point', 'coordinates': [longitude, latitude]})"
        query = f"select 'Feature' as type, {point} as geometry, feed as properties from ({query}) as feed"
    return query, parameters


def _box(filters: Filters) -> list[float] | None:
    """West, south, east and north, in whichever form they were given."""
    edges = {edge: getattr(filters, edge) for edge in ("west", "south", "east", "north")}
    lacking = [edge for edge, degrees in edges.items() if degrees is None]
    if len(lacking) == len(edges):
        return _parsed_bbox(filters.bbox) if filters.bbox else None
    if filters.bbox:
        raise ArgumentError("Give either bbox or south, west, north and east, not both.")
    if lacking:
        raise ArgumentError(f"A box needs all of south, west, north and east. This one lacks {', '.join(lacking)}.")
    if edges["south"] > edges["north"]:
        raise ArgumentError(f"south must not be above north, but they are {edges['south']:g} and {edges['north']:g}.")
    return list(edges.values())


def _parsed_bbox(text: str) -> list[float]:
    with suppress(ValueError):
        west, south, east, north = map(float, text.split(","))
        if -90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180:
            return [west, south, east, north]
    raise ArgumentError("bbox must be west,south,east,north in degrees.")
