"""GHCN-Daily from Climate Data Online: a row for each day, with a column for each element.

The file does not name its unit, but NOAA always writes inches with two decimals and mm with one. The
files that it serves whole are in tenths of mm, padded with spaces. A spreadsheet loses those signs.
"""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, gauge_at, named_rows
from rarerain._readers.source import Source

NAME = "GHCN-Daily from Climate Data Online"
_HEADER = r'"?STATION"?,(.*,)?"?DATE"?,(.*,)?"?PRCP"?(,|$)'
_SIGNS = {"in": r"[0-9]+\.[0-9]{2}", "mm": r"[0-9]+\.[0-9]", "tenths_mm": r"(?=.{5}$) *[0-9]+"}


def recognises(opening: str) -> bool:
    return bool(re.match(_HEADER, opening.partition("\n")[0][:4000]))


def read(source: Source, job: Job) -> Iterator[Batch]:
    places: dict[str, Batch] = {}
    yield from readings(_elements(source, job, places))
    yield from places.values()


def _elements(source: Source, job: Job, places: dict[str, Batch]) -> Iterator[tuple[str, pa.Table]]:
    def whole(column: str) -> set[str]:
        tables = named_rows(source, job, _HEADER)
        return {text for table in tables for text in table.rows.column(table.at(column)).unique().to_pylist()}

    unit = job.understood["depths in"] = job.options.units or _unit(whole("prcp"), job)
    dates = Dates(job.options.date_order, lambda: whole("date"))
    for table in named_rows(source, job, _HEADER):
        gauge_ids, days = table.ids("station"), table.moments("date", dates)
        for element in ELEMENTS:
            if (name := element.lower()) in table:
                values = table.numbers(name) if element == "DAPR" else table.depths(name, unit)
                presumed, failed = _flag(table, name, 0, "P"), _flag(table, name, 1, "[A-Z]")
                yield observations(element, table.rows.lines, gauge_ids, days, values, presumed, failed)
        if "latitude" in table:
            for gauge_id, row in {gauge_id: row for row, gauge_id in enumerate(gauge_ids.to_pylist())}.items():
                cells = dict(zip(table.names, table.rows.cells[row].as_py(), strict=False))
                about = (cells.get(name, "") for name in ("name", "latitude", "longitude", "elevation"))
                if cells.get("latitude"):
                    places[gauge_id] = gauge_at(job, int(table.rows.lines[row]), gauge_id, *about)


def _unit(texts: set[str], job: Job) -> str:
    written = {text for text in texts if text.strip()}
    for unit, sign in _SIGNS.items():
        if all(re.fullmatch(sign, text) for text in written):
            job.note(
                f"The file names no unit. From the way that NOAA writes numbers, it was read as {unit}. "
                "Use --units if not."
            )
            return unit
    raise job.error("the depths could be in mm or inches, as the file does not say. Use --units mm or --units in.")


def _flag(table: Named, name: str, position: int, pattern: str) -> np.ndarray:
    if f"{name}_attributes" not in table:
        return np.zeros(len(table.rows), np.bool_)
    return table.tests(
        f"{name}_attributes", lambda text: re.fullmatch(pattern, f"{text},,".split(",")[position].strip())
    )
