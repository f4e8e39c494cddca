"""Tables whose columns have fixed names, as agencies' do."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import pyarrow as pa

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
_MOST_TITLE_ROWS = 20


@dataclass(frozen=True)
class Named:
    rows: Rows
    names: Sequence[str]
    job: Job

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def at(self, name: str) -> int:
        if name not in self.names:
            raise self.job.error(f"there is no {name} column. Download the file again with rainfall included.")
        return self.names.index(name)

    def where(self, keep: Flags) -> Self:
        return replace(self, rows=self.rows.where(keep))

    def parsed(self, name: str, parse: Callable[[str], Any], arrow_type: pa.DataType) -> pa.Array:
        return self.rows.parsed(self.at(name), parse, arrow_type, self.job, name)

    def ids(self, name: str) -> pa.Array:
        return self.parsed(name, fields.identifier, pa.string())

    def numbers(self, name: str, parse: Callable[[str], float | None] = NUMBERS.plain) -> Floats:
        """NaN where missing."""
        return self.parsed(name, parse, pa.float64()).to_numpy(zero_copy_only=False, writable=True)

    def depths(self, name: str, unit: str) -> Floats:
        numbers = Numbers(self.job.options.decimal or decimal_mark(self.distinct(name)))
        return self.numbers(name, lambda text: numbers.depth_mm(text, unit))

    def tests(self, name: str, test: Callable[[str], Any]) -> Flags:
        return self.parsed(name, lambda text: bool(test(text)), pa.bool_()).to_numpy(zero_copy_only=False)

    def moments(self, name: str, dates: Dates | None = None) -> pa.Array:
        return fields.moments(self.rows, self.at(name), dates or Dates(self.job.options.date_order), self.job, name)

    def distinct(self, name: str) -> list[str]:
        return [text.strip() for text in self.rows.column(self.at(name)).unique().to_pylist()]


def named_rows(source: Source, job: Job, header: str, separator: str = ",") -> Iterator[Named]:
    """The rows below the first line that matches the pattern `header`, with names in lower case."""
    for line, text in numbered_lines(source, job):
        if re.match(header, text, re.IGNORECASE):
            names = [name.strip('#" ').lower() for name in text.split(separator)]
            for rows in body_rows(delimited_grid(source, job, separator), job, line, len(names)):
                yield Named(rows, names, job)
            return
    raise job.error("the header of the data is missing. Download the file again.")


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


def parsed_text(job: Job, line: int, label: str, text: str, parse: Callable[[str], Any]) -> Any:
    """One value from outside a table."""
    try:
        return parse(text.strip())
    except ValueError as error:
        raise job.error(f"{label} is {text.strip()[:60]!r}, which {error}", line) from None


def gauge_at(
    job: Job, line: int, gauge_id: str, name: str, latitude: str, longitude: str, elevation_m: str = ""
) -> Batch:
    """A data file's own word on where its gauge stands."""
    plain = Numbers(decimal_mark([latitude, longitude]) or "point").plain
    return Batch.of(
        "gauges",
        [line],
        gauge_id=parsed_text(job, line, "the station", gauge_id, fields.identifier),
        name=fields.name_of(name),
        latitude=parsed_text(job, line, "the latitude", latitude, fields.required(plain)),
        longitude=parsed_text(job, line, "the longitude", longitude, fields.required(plain)),
        elevation_m=parsed_text(job, line, "the elevation", elevation_m, plain),
        incidental=True,
    )
