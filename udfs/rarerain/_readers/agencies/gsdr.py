"""The Global Sub-Daily Rainfall dataset: lines of `label: value`, and then one depth a line, at a regular step."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._readers import fields
from rarerain._readers.cells import Rows
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, gauge_at, parsed_text
from rarerain._readers.numbers import Numbers
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines, text_blocks
from rarerain._readers.units import unit_of

NAME = "Global Sub-Daily Rainfall dataset"
_MOST_LABELS = 40


def recognises(opening: str) -> bool:
    """Whether the text opens with the label of a station's id, and has that of a start time."""
    return opening.startswith("Station ID:") and "\nStart datetime:" in opening


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The gauge from the labels, and then its readings, each dated by how far down the file it lies."""
    said, last_label = _labels(source, job)

    def value(label: str, parse: Callable[[str], Any] = str) -> Any:
        line, text = said.get(label.lower(), (last_label, ""))
        return parsed_text(job, line, label, text, parse)

    gauge_id, start = value("Station ID", fields.identifier), value("Start datetime", fields.required(Dates().moment))
    minutes = value("New Timestep", fields.required(lambda text: NUMBERS.minutes(text, None)))
    if 1440 % minutes:
        raise job.error(f"a step of {minutes} minutes does not fit into days. Download the file again.", last_label)
    name = "" if value("Original Station Name") == "NA" else value("Original Station Name")
    height = re.fullmatch(r"(-?[0-9.]+) ?m?", value("Elevation"))
    yield gauge_at(job, last_label, gauge_id, name, value("Latitude"), value("Longitude"), height[1] if height else "")

    numbers, unit = Numbers("point", (value("No data value"), *job.options.missing)), value("New Units", unit_of)
    count = 0
    for first, text in text_blocks(source, job):
        cells = pa.array(text[:-1].split("\n"))
        rows = Rows.of_cells(first + np.arange(len(cells)), cells)
        rows = rows.where((rows.lines > last_label) & (rows.filled > 0))
        # Each depth is dated by its place alone, so a blank line must not shift the rest.
        steps, count = rows.lines - last_label - 1, count + len(rows)
        yield Batch.of(
            "readings",
            rows.lines,
            gauge_id=gauge_id,
            at=np.datetime64(start, "us") + steps * np.timedelta64(minutes, "m"),
            span_minutes=minutes,
            depth_mm=rows.parsed(
                0, lambda text: numbers.depth_mm(text, unit or job.options.units), "float64", job, "the depth"
            ),
        )
    if (promised := value("Number of records")) != str(count):
        job.note(
            f"Its header counts {promised[:20]} records, but it holds {count}. A lost line would misdate all after it."
        )


def _labels(source: Source, job: Job) -> tuple[dict[str, tuple[int, str]], int]:
    """Each label's line and text, and the last such line."""
    said, last = {}, 0
    for line, text in numbered_lines(source, job):
        label, colon, value = text.partition(":")
        if not colon or line > _MOST_LABELS:
            break
        said[label.strip().lower()], last = (line, value), line
    return said, last
