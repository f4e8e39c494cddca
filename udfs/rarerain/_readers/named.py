"""Tables whose columns have fixed names, as agencies' do."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.body import body_rows
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.dates import Dates
from rarerain._readers.delimited import delimited_grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines
from rarerain._statistics.arrays import Flags, Floats

NUMBERS = Numbers()
_MOST_TITLE_ROWS = 40


@dataclass(frozen=True)
class Named:
    """A batch of rows whose columns are asked for by name."""

    rows: Rows
    names: Sequence[str]
    job: Job

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def at(self, name: str) -> int:
        """The position of a column, or an error that names the one that is lacking."""
        if name not in self.names:
            raise self.job.error(f"there is no {name} column. Download the file again with rainfall included.")
        return self.names.index(name)

    def where(self, keep: Flags) -> Self:
        """Only the rows that are marked, under the same names."""
        return replace(self, rows=self.rows.where(keep))

    def parsed(self, name: str, parse: Callable[[str], Any], arrow_type: pa.DataType) -> pa.Array:
        """A column put through a parser. A cell that it refuses is named with its line."""
        return self.rows.parsed(self.at(name), parse, arrow_type, self.job, name)

    def ids(self, name: str) -> pa.Array:
        """A column of gauges' ids, kept as text so that no leading zero is lost."""
        return self.parsed(name, fields.identifier, pa.string())

    def numbers(self, name: str, parse: Callable[[str], float | None] = NUMBERS.plain) -> Floats:
        """NaN where missing."""
        return self.parsed(name, parse, pa.float64()).to_numpy(zero_copy_only=False, writable=True)

    def depths(self, name: str, unit: str, dry: Sequence[str] = ()) -> Floats:
        """In millimetres, with NaN where one is missing. The texts in `dry` stand for no rain."""
        numbers = Numbers(self.job.options.decimal or decimal_mark(self.distinct(name)), self.job.options.missing)
        return self.numbers(name, lambda text: 0.0 if text in dry else numbers.depth_mm(text, unit))

    def tests(self, name: str, test: Callable[[str], Any]) -> Flags:
        """Whether each cell of a column passes a test of its text."""
        return self.parsed(name, lambda text: bool(test(text)), pa.bool_()).to_numpy(zero_copy_only=False)

    def coded(self, name: str, *codes: str) -> Flags:
        """Whether each cell is one of the codes. A spreadsheet may have made 2 into 2.0."""
        return self.tests(name, lambda text: re.sub("[.,]0+$", "", text) in codes)

    def flags_after(self, name: str, flag: str) -> Any:
        """NOAA's older orders follow each element with columns of flags, whose headings repeat."""
        following = range(self.at(name) + 1, len(self.names))
        own = takewhile(lambda at: re.match("[a-z]+ flag|time of obs|units", self.names[at]), following)
        at = next((at for at in own if self.names[at].startswith(flag)), None)
        if name in ("hpcp", "qpcp") and at is None and self.names.count(flag) == 1:
            at = self.at(flag)
        cells = pa.repeat("", len(self.rows)) if at is None else pc.utf8_trim_whitespace(self.rows.column(at))
        return cells.to_numpy(False)

    def moments(self, name: str, dates: Dates | None = None) -> pa.Array:
        """A column as timestamps. Unless `dates` is given, days and months are in the order of --date-order."""
        return fields.moments(self.rows, self.at(name), dates or Dates(self.job.options.date_order), self.job, name)

    def distinct(self, name: str) -> list[str]:
        """The different texts in a column, each stripped of spaces."""
        return self.rows.distinct(self.at(name))


def named_rows(source: Source, job: Job, header: str, separator: str = ",") -> Iterator[Named]:
    """The rows below the first line that matches the pattern `header`, with names in lower case."""
    for line, text in numbered_lines(source, job):
        if re.match(header, text, re.IGNORECASE):
            names = [name.strip('#" ').lower() for name in text.split(separator)]
            for rows in body_rows(delimited_grid(source, job, separator), job, line, len(names)):
                yield Named(rows, names, job)
            return
    raise job.error("the header of the data is missing. Download the file again.")


def having(*headings: str) -> str:
    """The pattern of a header that has a match for each of these, in any order and any case."""
    return "(?i)" + "".join(f"(?=(?:.*,)?(?:{heading})(?:,|$))" for heading in headings)


def header_in(first: Rows, header: str) -> tuple[int, list[str]] | None:
    """The line and lower-case names of an early row that, joined by commas, matches the pattern `header`."""
    for line, cells in zip(first.lines, first.cells[:_MOST_TITLE_ROWS].to_pylist(), strict=False):
        names = [cell.strip() for cell in cells[:500]]
        if re.match(header, ",".join(names)[:4000]):
            return int(line), [name.lower() for name in names]
    return None


def named_grid_rows(grid: Grid, job: Job, header: str) -> Iterator[Named]:
    """The same as `named_rows`, for a table in any form."""
    line, names = header_in(next(grid.read()), header) or (0, [])
    for rows in body_rows(grid, job, line, len(names)):
        yield Named(rows, names, job)


def parsed_text(job: Job, line: int | None, label: str, text: str, parse: Callable[[str], Any]) -> Any:
    """One value from outside a table."""
    try:
        return parse(text.strip())
    except ValueError as error:
        raise job.cell_error(label, text, error, line) from None


def gauge_at(
    job: Job, line: int, gauge_id: str, name: str, latitude: str, longitude: str, elevation_m: str = ""
) -> Batch:
    """A data file's own word on where its gauge stands."""
    numbers = Numbers(decimal_mark([latitude, longitude]) or "point")

    def degrees(label: str, text: str, hemispheres: str) -> float:
        return parsed_text(job, line, label, text, fields.required(lambda text: numbers.degrees(text, hemispheres)))

    return Batch.of(
        "gauges",
        [line],
        gauge_id=parsed_text(job, line, "the station", gauge_id, fields.identifier),
        name=fields.name_of(name),
        latitude=degrees("the latitude", latitude, "ns"),
        longitude=degrees("the longitude", longitude, "ew"),
        elevation_m=parsed_text(job, line, "the elevation", elevation_m, numbers.plain),
        incidental=True,
    )


def last_places(table: Named, ids: pa.Array, columns: Sequence[str]) -> dict[str, Batch]:
    """Where each gauge stood last, from the columns of its name, latitude, longitude and perhaps elevation."""
    if not columns or not all(name in table for name in columns[1:3]):
        return {}
    known = np.flatnonzero(table.rows.matches(table.at(columns[1]), "[0-9]"))  # NOAA may write "unknown".
    last = pa.table({"id": ids.take(known), "row": known}).group_by("id").aggregate([("row", "max")])
    places = {}
    for gauge_id, row in zip(last["id"].to_pylist(), last["row_max"].to_pylist(), strict=True):
        cells = dict(zip(table.names, table.rows.cells[row].as_py(), strict=False))
        about = (cells.get(name, "").replace("unknown", "") for name in columns)
        places[gauge_id] = gauge_at(table.job, int(table.rows.lines[row]), gauge_id, *about)
    return places
