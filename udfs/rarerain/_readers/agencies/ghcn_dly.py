"""GHCN-Daily `.dly`: a line for each month and element, with 31 fixed-width values in tenths of mm."""

import re
from calendar import monthrange
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.job import Batch, Job
from rarerain._readers.source import Source
from rarerain._readers.text import text_blocks

NAME = "GHCN-Daily .dly"
_START = r"[A-Z]{2}[A-Za-z0-9_-]{9}[12][0-9]{3}(?:0[1-9]|1[0-2])[A-Z0-9*]{4}"
_VALUE = r"(?:-[0-9]{4}| -[0-9]{3}|  -[0-9]{2}|   -[0-9]|[0-9]{5}| [0-9]{4}|  [0-9]{3}|   [0-9]{2}|    [0-9])"
_LINE = re.compile(rf"{_START}(?:{_VALUE}[ -~]{{3}}){{31}}")
_WIDTH = 21 + 31 * 8


def recognises(opening: str) -> bool:
    """Whether the first line has a station, a month, an element and a value in their fixed columns."""
    return bool(re.match(_START + _VALUE, opening.lstrip("\n")))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """Daily readings from the lines of rainfall. Other elements, such as temperature, are passed over."""
    return readings(_elements(source, job))


def _elements(source: Source, job: Job) -> Iterator[tuple[str, pa.Table]]:
    for first, block in text_blocks(source, job):
        months: dict[str, list[tuple[int, str]]] = {}
        for line, text in enumerate(block[:-1].split("\n"), first):
            text = text.rstrip().ljust(_WIDTH)
            if text.strip() and not (_LINE.fullmatch(text) if text[17:21] in ELEMENTS else re.match(_START, text)):
                raise job.error("the line does not have the .dly layout. Download the file again.", line)
            if text[17:21] in ELEMENTS:
                months.setdefault(text[17:21], []).append((line, text))
        for element, found in months.items():
            yield _days(element, [line for line, _ in found], [text for _, text in found])


def _days(element: str, lines: list[int], texts: list[str]) -> tuple[str, pa.Table]:
    layout = np.dtype([("value", "S5"), ("measured", "S1"), ("quality", "S1"), ("source", "S1")])
    cells = np.frombuffer("".join(text[21:] for text in texts).encode(), layout).reshape(-1, 31)
    lengths = np.array([monthrange(int(text[11:15]), int(text[15:17]))[1] for text in texts])
    month, day = np.nonzero(np.arange(31) < lengths[:, None])
    starts = np.array([f"{text[11:15]}-{text[15:17]}-01" for text in texts], "datetime64[D]")
    cells = cells[month, day]
    values = cells["value"].astype(np.float64)
    return observations(
        element,
        np.array(lines)[month],
        pa.array([text[:11] for text in texts]).take(month),
        (starts[month] + day.astype("timedelta64[D]")).astype("datetime64[us]"),
        np.where(values == -9999, np.nan, values / (1 if element == "DAPR" else 10)),
        presumed=cells["measured"] == b"P",
        failed=cells["quality"] != b" ",
    )
