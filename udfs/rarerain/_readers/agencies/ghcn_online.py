"""GHCN-Daily from Climate Data Online: a row for each day, with a column for each element.

The file does not name its unit, but NOAA always writes inches with two decimals and mm with one. The
files that it serves whole are in tenths of mm, padded with spaces. A spreadsheet loses those signs.
"""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.cells import Grid
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, gauge_at, named_grid_rows

NAME = "GHCN-Daily from Climate Data Online"
HEADER = "(?!.*,UNITS?(,|$))STATION,(.*,)?DATE,(.*,)?PRCP(,|$)"
_SIGNS = {"in": r"[0-9]+\.[0-9]{2}", "mm": r"[0-9]+\.[0-9]", "tenths_mm": r"(?=.{5}$) *[0-9]+"}


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    places: dict[str, Batch] = {}
    yield from readings(_elements(grid, job, places))
    yield from places.values()


def _elements(grid: Grid, job: Job, places: dict[str, Batch]) -> Iterator[tuple[str, pa.Table]]:
    def whole(column: str) -> set[str]:
        tables = named_grid_rows(grid, job, HEADER)
        return {text for table in tables for text in table.rows.column(table.at(column)).unique().to_pylist()}

    as_published = grid.separator == "," and next(grid.read()).cells[0][0].as_py() == "STATION"
    unit = job.understood["depths in"] = _unit(whole("prcp") if as_published else set(), job)
    dates = Dates(job.options.date_order, lambda: whole("date"))
    for table in named_grid_rows(grid, job, HEADER):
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
    written, given = {text for text in texts if text.strip()}, job.options.units
    shown = next((unit for unit, sign in _SIGNS.items() if all(re.fullmatch(sign, text) for text in written)), None)
    if texts and shown and not given:
        job.note(f"The file names no unit. From how NOAA writes numbers, it was read as {shown}. Use --units if not.")
        return shown
    if written and shown and shown != given:
        job.note(
            f"By how NOAA writes numbers their unit is {shown}, but they were read as {given}. If --units was meant "
            "for another file, withdraw this load and load the file alone."
        )
    if given:
        return given
    raise job.error("the depths could be in mm or inches, as their heading does not say. Use --units mm or --units in.")


def _flag(table: Named, name: str, position: int, pattern: str) -> np.ndarray:
    if f"{name}_attributes" not in table:
        return np.zeros(len(table.rows), np.bool_)
    return table.tests(
        f"{name}_attributes", lambda text: re.fullmatch(pattern, f"{text},,".split(",")[position].strip())
    )
