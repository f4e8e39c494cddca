"""Finding a table's header among titles and notes, and telling from it what the table holds."""

import re
from dataclasses import dataclass
from statistics import mode

from rarerain._readers.cells import Rows
from rarerain._readers.headings import Heading, heading_of, unit_of
from rarerain._readers.job import Job

_ROWS_SEARCHED = 100
_NEEDS = {
    "gauges": "gauge_id, latitude and longitude",
    "sites": "site_id, latitude and longitude",
    "maxima": "gauge_id, water_year, duration_hours and depth_mm",
}
_PLAIN_NAMES = {"year": "water_year", "depth": "depth_mm", "duration": "duration_hours"}
_UNIT_IN_TITLE = re.compile(r"\b(mm|millimet(?:re|er)s|inches)\b|\((in)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    kind: str
    last_line: int
    """Where the header ends."""
    headings: list[Heading]
    positions: dict[str, int]
    """The column of each role."""
    title_unit: str | None


def find_layout(rows: Rows, job: Job, header_is_first: bool) -> Layout:
    rows = rows.where(rows.filled > 0)
    if not len(rows):
        raise job.error("the file is empty. Check that it was saved whole.")
    top = rows.cells[:_ROWS_SEARCHED].to_pylist()
    at = 0 if header_is_first else _header_row(top)
    headings, line = [heading_of(cell) for cell in top[at]], int(rows.lines[at])
    while not headings[-1].text and len(headings) > 1:
        headings.pop()
    last_line = line
    if at + 1 < len(top) and _is_row_of_units(top[at + 1]):
        units = [unit_of(cell) for cell in top[at + 1]] + [None] * len(headings)
        headings = [heading._replace(unit=heading.unit or unit) for heading, unit in zip(headings, units, strict=False)]
        last_line = int(rows.lines[at + 1])
    titles = " ".join(cell for row in top[:at] for cell in row)
    title_units = {unit_of(found[1] or found[2]) for found in _UNIT_IN_TITLE.finditer(titles)}
    positions = _positions(headings, job, line or None)
    kind = _kind(positions, headings, job, line or None)
    return Layout(kind, last_line, headings, positions, title_units.pop() if len(title_units) == 1 else None)


def _header_row(top: list[list[str]]) -> int:
    """The first of the rows that name the most columns. A row narrower than the data is a title."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in top]
    usual = mode(reversed(filled))
    named = [len({heading_of(cell).role for cell in row[:200]} - {None}) for row in top]
    return max(range(len(top)), key=lambda at: (named[at], filled[at] >= usual, -at))


def _is_row_of_units(cells: list[str]) -> bool:
    return any(map(unit_of, cells)) and all(unit_of(cell) or not re.search("[0-9]", cell) for cell in cells)


def _positions(headings: list[Heading], job: Job, line: int | None) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, heading in sorted(enumerate(headings), key=lambda pair: (pair[1].rank, pair[1].unit != "mm")):
        if heading.role is None:
            continue
        held = headings[positions.setdefault(heading.role, position)]
        same_name = held.rank == heading.rank and held.unit == heading.unit
        # Two different measures of rain leave real doubt, unless one has the standard name.
        rival_depth = heading.role == "depth" and held.rank not in (0, heading.rank)
        if positions[heading.role] != position and (same_name or rival_depth):
            raise job.error(
                f"the columns {held.text!r} and {heading.text!r} mean the same. Rename or remove one.", line
            )
    if "gauge_id" not in positions:
        stand_ins = ["id"] if "site_id" not in positions else []
        if "depth" in positions:
            stand_ins += ["site_id", "name"]
        if role := next((role for role in stand_ins if role in positions), None):
            positions["gauge_id"] = positions.pop(role)
    positions.pop("id", None)
    return positions


def _kind(positions: dict[str, int], headings: list[Heading], job: Job, line: int | None) -> str:
    has = positions.keys() | ({"gauge_id"} if job.options.gauge_id else set())
    has |= {"duration"} if job.options.duration_hours else set()
    if "depth" in has or "duration" in positions or ("year" in has and "latitude" not in has):
        kind, needed = "maxima", ["gauge_id", "year", "duration", "depth"]
    elif "site_id" in has:
        kind, needed = "sites", ["latitude", "longitude"]
    else:
        kind, needed = "gauges", ["gauge_id", "latitude", "longitude"]
    lacking = [_PLAIN_NAMES.get(role, role) for role in needed if role not in has]
    if not lacking:
        return kind
    found = ", ".join(repr(heading.text[:30]) for heading in headings[:12])
    if not positions:
        needs = "; ".join(f"{name} need {columns}" for name, columns in _NEEDS.items())
        raise job.error(f"no header names a known column (found {found}). {needs.capitalize()}.", line)
    flags = [
        f"--{name.replace('_', '-')}" for name in lacking if name in ("gauge_id", "duration_hours") and kind == "maxima"
    ]
    way_out = "Add or rename the column" + (f", or give {' and '.join(flags)}" if flags else "")
    raise job.error(
        f"there is no {' or '.join(lacking)} column (found {found}). Files of {kind} need {_NEEDS[kind]}. {way_out}.",
        line,
    )
