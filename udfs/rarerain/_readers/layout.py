"""Finding a table's header among titles and notes, and telling from it what the table holds."""

import re
from contextlib import suppress
from dataclasses import dataclass
from statistics import mode

from rarerain._errors import UnrecognisedError
from rarerain._readers.cells import Rows
from rarerain._readers.headings import Heading, heading_of
from rarerain._readers.job import Job
from rarerain._readers.kinds import Depths, kind_of
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.units import MINUTES_PER_UNIT, hemisphere_of, rate_of, unit_in_titles, unit_of

_ROWS_SEARCHED = 100
_NO_PERIOD_OF_MAXIMA = ("duration", "date", "time", "ends_at", "month")


@dataclass(frozen=True)
class Layout:
    kind: str
    last_line: int
    """Where the header ends."""
    header: list[str]
    """Its cells as written."""
    headings: list[Heading]
    positions: dict[str, int]
    """The column of each role."""
    depths: list[Depths]
    title_unit: str | None


def find_layout(rows: Rows, job: Job, header_is_first: bool) -> Layout:
    rows = rows.where(rows.filled > 0)
    if not len(rows):
        raise job.error("the file is empty. Check that it was saved whole.", kind=UnrecognisedError)
    top = rows.cells[:_ROWS_SEARCHED].to_pylist()
    at = 0 if header_is_first else _header_row(top)
    headings, line = [heading_of(cell) for cell in top[at]], int(rows.lines[at])
    while not headings[-1].text and len(headings) > 1:
        headings.pop()
    last_line = line
    if at + 1 < len(top) and _is_row_of_units(top[at + 1]):
        units = [_unit_below(cell) for cell in top[at + 1]] + [None] * len(headings)
        headings = [heading._replace(unit=heading.unit or unit) for heading, unit in zip(headings, units, strict=False)]
        last_line = int(rows.lines[at + 1])
    title_unit = unit_in_titles(cell for row in top[:at] for cell in row)
    positions = _positions(headings, job, line or None)
    depths = _depth_columns(headings, positions, job, line or None)
    kind = kind_of(positions, depths, headings, rows.where(rows.lines > last_line), job, line or None)
    if kind == "readings" and "month" in positions and not positions.keys() & {"date", "ends_at"}:
        positions = _with_calendar_year(positions, headings, job, line or None)
    return Layout(kind, last_line, top[at], headings, positions, depths, title_unit)


def _header_row(top: list[list[str]]) -> int:
    """The first of the rows that name the most columns. A row narrower than the data is a title."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in top]
    usual = mode(reversed(filled))
    named = [len({heading_of(cell).role for cell in row[:200]} - {None, "quality"}) for row in top]
    return max(range(len(top)), key=lambda at: (named[at], filled[at] >= usual, -at))


def _is_row_of_units(cells: list[str]) -> bool:
    return any(map(_unit_below, cells)) and all(_unit_below(cell) or not re.search("[0-9]", cell) for cell in cells)


def _unit_below(cell: str) -> str | None:
    text = cell.strip(" ()[]")
    return unit_of(text) or (text if rate_of(text) or (text[:1] in "°ºdD" and hemisphere_of(text)) else None)


def _positions(headings: list[Heading], job: Job, line: int | None) -> dict[str, int]:
    positions: dict[str, int] = {}
    has_minimum = any(heading.is_called("min", "minimum") for heading in headings)
    for position, heading in sorted(enumerate(headings), key=lambda pair: (pair[1].rank, pair[1].unit != "mm")):
        if heading.role is None:
            continue
        if heading.role == "quality" and "quality" in positions:
            continue
        held = headings[positions.setdefault(heading.role, position)]
        same_name = held.rank == heading.rank and held.unit == heading.unit
        # Two different measures of rain leave real doubt, unless one has the standard name.
        settled = held.cell.lower() == "depth_mm" or (has_minimum and heading.is_called("max", "maximum"))
        rival_depth = heading.role == "depth" and held.rank != heading.rank and not settled
        if positions[heading.role] != position and (same_name or rival_depth):
            raise job.error(
                f"the columns {held.text!r} and {heading.text!r} may mean the same. Rename or remove one.", line
            )
    if "gauge_id" not in positions:
        stand_ins = ["id"] if "site_id" not in positions else []
        if positions.keys() & {"depth", "year", "date", "time"} and (
            "depth" in positions or "latitude" not in positions
        ):
            stand_ins += ["site_id", "name"]
        if role := next((role for role in stand_ins if role in positions), None):
            positions["gauge_id"] = positions.pop(role)
    positions.pop("id", None)
    # Where each measure has a quality column, that of the rain comes next after it.
    after_depth = positions.get("depth", len(headings)) + 1
    if after_depth < len(headings) and headings[after_depth].role == "quality":
        own, held = headings[after_depth], headings[positions["quality"]]
        positions["quality"] = after_depth if own.rank == held.rank else positions["quality"]
    if "span" in positions and "year" in positions and positions.keys().isdisjoint(_NO_PERIOD_OF_MAXIMA):
        period = headings[positions["span"]]
        if period.is_called("period") and period.unit in MINUTES_PER_UNIT:
            positions["duration"] = positions.pop("span")
    return positions


def _with_calendar_year(
    positions: dict[str, int], headings: list[Heading], job: Job, line: int | None
) -> dict[str, int]:
    """A water year's name is not the year of all its days."""
    for position, heading in enumerate(headings):
        if heading.is_called("year", "yr"):
            return positions | {"year": position}
    if "year" in positions:
        raise job.error("a month and day need the calendar year. Add a column headed Year, or one of dates.", line)
    return positions


def _depth_columns(headings: list[Heading], positions: dict[str, int], job: Job, line: int | None) -> list[Depths]:
    if "depth" in positions:
        return [Depths(positions["depth"])]
    others = [(at, heading.text) for at, heading in enumerate(headings) if heading.role is None and heading.text]
    dated = bool(positions.keys() & {"year", "date", "time", "ends_at"})
    if not dated:
        years = [Depths(at, year=text) for at, text in others if re.fullmatch(r"[12][0-9]{3}(\.0|[-/][0-9]+)?", text)]
        return years if "gauge_id" in positions else []
    named = "gauge_id" in positions or bool(job.options.gauge_id)
    bare_unit = job.options.duration_units if named else ""
    durations = [Depths(at, minutes=minutes) for at, text in others if (minutes := _minutes_in(text, bare_unit))]
    if durations and (named or len(durations) == len(others)):
        return durations
    if "gauge_id" in positions:
        return []
    if named and len(others) > 1:
        raise job.error(
            f"any of {len(others)} columns could be the rain of gauge {job.options.gauge_id}. Head one of them "
            "Rainfall, or leave out --gauge-id if each is a gauge.",
            line,
        )
    # A bracket that is no unit, as in `Albany (old)`, is part of the gauge's name.
    names = {at: text if headings[at].names_depth_unit else headings[at].cell for at, text in others}
    return [Depths(at, gauge_id=None if named else name) for at, name in names.items()]


def _minutes_in(heading: str, bare_unit: str) -> int | None:
    """The duration in a heading such as `24h`, `5 min` or `depth_1_day`."""
    found = re.fullmatch(r"(?:(.*?)[\s_]+)?([0-9]+(?:[.,][0-9]+)?)[\s_-]*([a-z]*)(?:[\s_]+(.*))?", heading.lower())
    if found and all(words == "total" or heading_of(words).role == "depth" for words in found.group(1, 4) if words):
        with suppress(ValueError):
            return Numbers(decimal_mark([found[2]])).minutes(f"{found[2]} {found[3]}".strip(), bare_unit)
    return None
