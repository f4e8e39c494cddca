"""KNMI daily and hourly files, in tenths of mm, where -1 is a trace.

RD is the rain of the 24 hours to 08:00 UTC. RH is that of the whole UTC day, or of the hour that ends at HH.
"""

import re
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, gauge_at, named_rows
from rarerain._readers.source import Source
from rarerain._readers.text import opening_text

NAME = "KNMI"
_HEADER = r"#? *STN, *YYYYMMDD,"
# Files from KNMI's web service list their stations: number, longitude, latitude, height and name.
_STATION = re.compile(r"# *([0-9]{1,4}):? +(-?[0-9]+\.[0-9]+) +(-?[0-9]+\.[0-9]+) +(-?[0-9]+\.[0-9]+) +(.*)")


def recognises(opening: str) -> bool:
    """Whether any line near the top is KNMI's header, which follows a preamble of notes."""
    return bool(re.search(f"^{_HEADER}", opening, re.MULTILINE))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The stations that the preamble places, and then the readings, each dated by its end."""
    for line, text in enumerate(opening_text(source).split("\n")[:-1], 1):
        if found := _STATION.fullmatch(text):
            yield gauge_at(job, line, *found.group(1, 5, 3, 2, 4))
    for table in named_rows(source, job, _HEADER):
        days, hour = table.moments("yyyymmdd"), next((name for name in ("hh", "h") if name in table), None)
        if hour:
            at = pc.add(days, table.parsed(hour, fields.time_of_day, pa.duration("us")))
        else:
            at = fields.later(days, hours=8 if "rd" in table else 24)
        yield Batch.of(
            "readings",
            table.rows.lines,
            gauge_id=table.ids("stn"),
            at=at,
            span_minutes=60 if hour else 1440,
            depth_mm=table.numbers("rd" if "rd" in table else "rh", _depth_mm),
        )


def _depth_mm(text: str) -> float | None:
    return 0.0 if text == "-1" else NUMBERS.depth_mm(text, "tenths_mm")
