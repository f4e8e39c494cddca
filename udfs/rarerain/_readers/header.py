"""Finding a table's header among its titles and notes."""

import re
from dataclasses import dataclass
from statistics import mode

from rarerain._errors import UnrecognisedError
from rarerain._readers.cells import Rows
from rarerain._readers.headings import Heading, heading_of
from rarerain._readers.job import Job
from rarerain._readers.units import hemisphere_of, rate_of, unit_of
from rarerain._readers.vocabulary import month_number, name_key

_ROWS_SEARCHED = 100
_MOST_COLUMNS_SEARCHED = 200
_CAMPBELLS_WORDS = {"", "Smp", "Tot", "Avg", "Min", "Max", "Std", "WVc", "TMx", "TMn"}


@dataclass(frozen=True)
class Header:
    """The row that names a table's columns, as it is written and as it was understood."""

    line: int | None
    """None for the column names of a data frame, or where there is no header."""
    last_line: int
    """Where it ends."""
    cells: list[str]
    headings: list[Heading]
    titles: list[list[str]]
    """The rows above it."""


def find_header(rows: Rows, job: Job, is_first: bool) -> Header:
    """Search the top rows, unless `is_first`. A table that starts with data has its columns named by number."""
    rows = rows.where(rows.filled > 0)
    if not len(rows):
        raise job.error("the file is empty. Check that it was saved whole.", kind=UnrecognisedError)
    top, chosen = rows.cells[:_ROWS_SEARCHED].to_pylist(), {name_key(name) for _, name in job.options.columns}
    at = 0 if is_first else _header_row(top, chosen)
    headings, line = [heading_of(cell) for cell in top[at]], int(rows.lines[at])
    if not is_first and _is_data(top[at], headings, job):
        return Header(None, line - 1, [], [heading_of(f"column {n + 1}") for n in range(len(headings))], top[:at])
    while not headings[-1].text and len(headings) > 1:
        headings.pop()
    last = at
    if at + 1 < len(top) and _is_row_of_units(top[at + 1]):
        units = [_unit_below(cell) for cell in top[at + 1]] + [None] * len(headings)
        headings = [heading._replace(unit=heading.unit or unit) for heading, unit in zip(headings, units, strict=False)]
        # A Campbell logger adds a row that says how it worked out each column.
        last += 1 + (at + 2 < len(top) and _CAMPBELLS_WORDS.issuperset(top[at + 2]))
    return Header(line or None, int(rows.lines[last]), top[at], headings, top[:at])


def _header_row(top: list[list[str]], chosen: set[str]) -> int:
    """The first of the rows that name the most columns. A row narrower than the data is a title."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in top]
    usual = mode(reversed(filled))

    def names(row: list[str]) -> int:
        headings = [heading_of(cell) for cell in row[:_MOST_COLUMNS_SEARCHED]]
        roles = {heading.role for heading in headings} - {None, "quality", "easting", "northing"}
        asked_for = {key for heading in headings if not (key := name_key(heading.cell)).isdigit()} & chosen
        months = {month_number(heading.text) for heading in headings} - {None}
        return len(roles) + 5 * len(asked_for) + 2 * (len(months) >= 3)

    return max(range(len(top)), key=lambda at: (names(top[at]), filled[at] >= usual, -at))


def _is_data(cells: list[str], headings: list[Heading], job: Job) -> bool:
    """Whether the table has no header at all. Its columns must then be given by number."""
    numbers = [int(name) for _, name in job.options.columns if re.fullmatch("[0-9]{1,4}", name)]
    has_number = any(re.match(r" *-?[0-9]", cells[number - 1]) for number in numbers if 0 < number <= len(cells))
    return has_number and {heading.role for heading in headings} <= {None, "easting", "northing", "quality"}


def _is_row_of_units(cells: list[str]) -> bool:
    return any(map(_unit_below, cells)) and all(
        _unit_below(cell) or not re.search("(?<![a-zA-Z^-])[0-9]", cell) for cell in cells
    )


def _unit_below(cell: str) -> str | None:
    text = cell.strip(" ()[]")
    return unit_of(text) or (text if rate_of(text) or (text[:1] in "°ºdD" and hemisphere_of(text)) else None)
