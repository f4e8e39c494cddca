"""GHCN-Daily's list of stations, `ghcnd-stations.txt`, in fixed columns."""

import re
from collections.abc import Iterator

import pyarrow as pa

from rarerain._readers import fields
from rarerain._readers.cells import Rows
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, Named
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "GHCN-Daily station list"
_COLUMNS = {
    "id": slice(0, 11),
    "latitude": slice(11, 20),
    "longitude": slice(20, 30),
    "elevation": slice(30, 37),
    "name": slice(41, 71),
}
_LINE = re.compile(r"[A-Z]{2}[A-Za-z0-9_-]{9} [ 0-9-]{3}\.[0-9]{4} [ 0-9-]{4}\.[0-9]{4} [ 0-9-]{4}\.[0-9]( |$)")


def recognises(opening: str) -> bool:
    """Whether the first line has an id and coordinates in their fixed columns."""
    return bool(_LINE.match(opening.lstrip("\n").partition("\n")[0]))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """A gauge for each line, with its name, place and elevation."""
    for rows in Rows.batched(_cut(source, job)):
        table = Named(rows, list(_COLUMNS), job)
        yield Batch.of(
            "gauges",
            rows.lines,
            gauge_id=table.ids("id"),
            name=table.parsed("name", fields.name_of, pa.string()),
            latitude=table.numbers("latitude", fields.required(NUMBERS.plain)),
            longitude=table.numbers("longitude", fields.required(NUMBERS.plain)),
            elevation_m=table.numbers("elevation"),
        )


def _cut(source: Source, job: Job) -> Iterator[tuple[int, list[str]]]:
    for line, text in numbered_lines(source, job):
        if _LINE.match(text):
            yield line, [text[columns] for columns in _COLUMNS.values()]
        elif text.strip():
            raise job.error("the line does not have the station list's layout. Download the file again.", line)
