"""ECA&D's `stations.txt`, in degrees, minutes and seconds. Its other lists, of sources and elements, are notes."""

import re
from collections.abc import Iterator

import pyarrow as pa

from rarerain._errors import UnrecognisedError
from rarerain._readers import fields
from rarerain._readers.cells import Rows
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, Named
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "ECA&D station list"


def recognises(opening: str) -> bool:
    """Whether the text has ECA&D's title, but not the quality column that marks a file of readings."""
    return opening.startswith("EUROPEAN CLIMATE ASSESSMENT") and not re.search(r"(?i)\bQ_[A-Z]{2}\b", opening)


def read(source: Source, job: Job) -> Iterator[Batch]:
    """A gauge for each station, with its coordinates in decimal degrees."""
    for rows in Rows.batched(_stations(source, job)):
        table = Named(rows, ("staid", "staname", "lat", "lon", "hght"), job)
        yield Batch.of(
            "gauges",
            rows.lines,
            gauge_id=table.ids("staid"),
            name=table.parsed("staname", fields.name_of, pa.string()),
            latitude=table.numbers("lat", fields.required(lambda text: NUMBERS.degrees(text, "ns"))),
            longitude=table.numbers("lon", fields.required(lambda text: NUMBERS.degrees(text, "ew"))),
            elevation_m=table.numbers("hght"),
        )


def _stations(source: Source, job: Job) -> Iterator[tuple[int, list[str]]]:
    lines = numbered_lines(source, job)
    if not any(re.match(" *STAID, *STANAME", text) for _, text in lines):
        raise job.error("this ECA&D file holds neither rainfall nor the list of stations.", kind=UnrecognisedError)
    for line, text in lines:
        if len(cells := text.split(",")) >= 6:  # A name may hold commas.
            yield line, [cells[0], ",".join(cells[1:-4]), *cells[-3:]]
        elif text.strip():
            raise job.error("the line does not have the station list's layout. Download the file again.", line)
