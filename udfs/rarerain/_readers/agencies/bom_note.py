"""The note beside a Bureau of Meteorology file, which says where the station stands."""

import re
from collections.abc import Iterator

from rarerain._readers.job import Batch, Job
from rarerain._readers.named import gauge_at
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "Bureau of Meteorology station note"
_LATITUDE = "Latitude (decimal degrees, south negative)"


def recognises(opening: str) -> bool:
    """Whether the text has the Bureau's own label for a latitude."""
    return f"{_LATITUDE}:" in opening


def read(source: Source, job: Job) -> Iterator[Batch]:
    """One gauge. Its number comes from the note, or else from the file's name, or else from --gauge-id."""
    said, latitude_line = {}, 1
    for line, text in numbered_lines(source, job):
        label, _, value = (part.strip() for part in text.partition(":"))
        said[label] = value
        latitude_line = line if label == _LATITUDE else latitude_line
    in_name = re.search(r"IDCJAC0009_([0-9]+)_[^/\\]*$", source.name, re.IGNORECASE)
    number = said.get("Bureau of Meteorology station number") or (in_name[1] if in_name else job.options.gauge_id)
    if not number:
        raise job.error("neither the note nor its name gives the station number. Give it with --gauge-id.")
    height = said.get("Height of station above mean sea level (metres)", "")
    longitude = said.get("Longitude (decimal degrees, east positive)", "")
    height = height if re.search("[0-9]", height) else ""
    yield gauge_at(
        job, latitude_line, number.zfill(6), said.get("Station name", ""), said.get(_LATITUDE, ""), longitude, height
    )
