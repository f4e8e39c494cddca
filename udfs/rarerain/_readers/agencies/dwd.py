"""Deutscher Wetterdienst `produkt_` files of daily or hourly rainfall, in mm.

A daily reading starts on the morning of its date and ends at 05:50 UTC on the next. An hourly one is
dated by its end. The quality level says how a value was checked: those found wrong are not published.
"""

import re
from collections.abc import Iterator

from rarerain._errors import UnrecognisedError
from rarerain._readers import fields
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import named_rows
from rarerain._readers.source import Source

NAME = "DWD"
_HEADER = r" *STATIONS_ID; *MESS_DATUM;"
_SPAN_MINUTES = {"rs": 1440, "rsk": 1440, "r1": 60}


def recognises(opening: str) -> bool:
    return bool(re.match(_HEADER, opening, re.IGNORECASE))


def read(source: Source, job: Job) -> Iterator[Batch]:
    for table in named_rows(source, job, _HEADER, ";"):
        column = next((name for name in _SPAN_MINUTES if name in table), None)
        if column is None:
            raise job.error("this DWD file has no daily or hourly rainfall (RS, RSK or R1).", 1, UnrecognisedError)
        at, span = table.moments("mess_datum"), _SPAN_MINUTES[column]
        yield Batch.of(
            "readings",
            table.rows.lines,
            gauge_id=table.ids("stations_id"),
            at=fields.later(at, days=1, hours=5, minutes=50) if span == 1440 else at,
            span_minutes=span,
            depth_mm=table.depths(column, "mm"),
        )
