"""GHCN-Daily from Climate Data Online: a row for each day, with a column for each element.

The file does not name its unit, but NOAA always writes inches with two decimals and mm with one. The
files that it serves whole are in tenths of mm, padded with spaces. A spreadsheet loses those signs.
"""

import re
from collections.abc import Iterator

import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.cells import Grid
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, last_places, named_grid_rows
from rarerain._readers.units import EITHER_UNIT
from rarerain._statistics.arrays import Flags

NAME = "GHCN-Daily from Climate Data Online"
HEADER = "(?!.*,UNITS?(,|$))STATION,(.*,)?DATE,(.*,)?PRCP(,|$)"
_SIGNS = {"in": r"[0-9]+\.[0-9]{2}", "mm": r"[0-9]+\.[0-9]", "tenths_mm": r"(?=.{5}$) *[0-9]+"}


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """Daily readings, and then each station's place if the file gives it."""
    places: dict[str, Batch] = {}
    yield from readings(_elements(grid, job, places))
    yield from places.values()


def _elements(grid: Grid, job: Job, places: dict[str, Batch]) -> Iterator[tuple[str, pa.Table]]:
    def whole(column: str) -> set[str]:
        tables = named_grid_rows(grid, job, HEADER)
        return {text for table in tables for text in table.rows.column(table.at(column)).unique().to_pylist()}

    as_published = grid.separator == "," and next(grid.read()).cells[0][0].as_py() == "STATION"
    unit = job.understood["depths in"] = _unit(whole("prcp") if as_published else set(), job)
    dates = Dates(job.options.date_order, lambda: whole("date"), job.options.first_year)
    for table in named_grid_rows(grid, job, HEADER):
        gauge_ids, days = table.ids("station"), table.moments("date", dates)
        for element in ELEMENTS:
            if (name := element.lower()) in table:
                values = table.numbers(name) if element == "DAPR" else table.depths(name, unit)
                yield observations(element, table.rows.lines, gauge_ids, days, values, *_flags(table, name))
        naming = "station_name" if "station_name" in table else "name"
        places |= last_places(table, gauge_ids, (naming, "latitude", "longitude", "elevation"))


def _unit(texts: set[str], job: Job) -> str:
    written, given = {text for text in texts if text.strip() not in ("", "-9999")}, job.options.units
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
    raise job.error(
        "the depths could be in mm or inches, as their heading does not say. Use --units mm or --units in.",
        fixes=[*EITHER_UNIT, {"units": "tenths_mm"}],
    )


def _flags(table: Named, name: str) -> tuple[Flags, Flags]:
    """Whether each value is presumed zero, and whether it failed a check. Older orders give each flag a column."""
    if (packed := f"{name}_attributes") not in table:
        return table.flags_after(name, "measurement flag") == "P", table.flags_after(name, "quality flag") != ""
    return table.tests(packed, re.compile("P *(,|$)").match), table.tests(
        packed, re.compile("[^,]*, *[A-Z] *(,|$)").match
    )
