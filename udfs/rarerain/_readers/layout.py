"""Finding a table's header among titles and notes, and telling from it what the table holds."""

import re
from contextlib import suppress
from dataclasses import dataclass
from statistics import mode
from typing import NamedTuple

from rarerain._errors import InputError, UnrecognisedError
from rarerain._readers.cells import Rows
from rarerain._readers.headings import Heading, heading_of, unit_of
from rarerain._readers.job import Job
from rarerain._readers.numbers import Numbers

_ROWS_SEARCHED = 100
_NEEDS = {
    "gauges": "gauge_id, latitude and longitude",
    "sites": "site_id, latitude and longitude",
    "maxima": "gauge_id, water_year, duration_hours and depth_mm",
    "readings": "gauge_id, date or time, and depth_mm",
}
_PLAIN_NAMES = {"year": "water_year", "depth": "depth_mm", "duration": "duration_hours"}
_UNIT_IN_TITLE = re.compile(r"\b(mm|millimet(?:re|er)s|inches)\b|\((in)\)", re.IGNORECASE)


class Depths(NamedTuple):
    """A column of depths. In a wide table its heading also gives the gauge, the duration or the year."""

    position: int
    gauge_id: str | None = None
    minutes: int | None = None
    year: str | None = None


@dataclass(frozen=True)
class Layout:
    kind: str
    last_line: int
    """Where the header ends."""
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
        units = [unit_of(cell) for cell in top[at + 1]] + [None] * len(headings)
        headings = [heading._replace(unit=heading.unit or unit) for heading, unit in zip(headings, units, strict=False)]
        last_line = int(rows.lines[at + 1])
    titles = " ".join(cell for row in top[:at] for cell in row)
    title_units = {unit_of(found[1] or found[2]) for found in _UNIT_IN_TITLE.finditer(titles)}
    positions = _positions(headings, job, line or None)
    depths = _depth_columns(headings, positions)
    kind = _kind(positions, depths, headings, job, line or None)
    return Layout(kind, last_line, headings, positions, depths, title_units.pop() if len(title_units) == 1 else None)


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
        if positions.keys() & {"depth", "year", "date", "time"} and (
            "depth" in positions or "latitude" not in positions
        ):
            stand_ins += ["site_id", "name"]
        if role := next((role for role in stand_ins if role in positions), None):
            positions["gauge_id"] = positions.pop(role)
    positions.pop("id", None)
    return positions


def _depth_columns(headings: list[Heading], positions: dict[str, int]) -> list[Depths]:
    if "depth" in positions:
        return [Depths(positions["depth"])]
    others = [(at, heading.text) for at, heading in enumerate(headings) if heading.role is None and heading.text]
    dated = bool(positions.keys() & {"year", "date", "time", "ends_at"})
    if not dated:
        years = [Depths(at, year=text) for at, text in others if re.fullmatch(r"[12][0-9]{3}(\.0|[-/][0-9]+)?", text)]
        return years if "gauge_id" in positions else []
    durations = [Depths(at, minutes=minutes) for at, text in others if (minutes := _minutes_in(text))]
    if durations and ("gauge_id" in positions or len(durations) == len(others)):
        return durations
    return [] if "gauge_id" in positions else [Depths(at, gauge_id=text) for at, text in others]


def _minutes_in(heading: str) -> int | None:
    """The duration in a heading such as `24h`, `5 min` or `depth_1_day`."""
    found = re.fullmatch(r"(?:(.*?)[\s_]+)?([0-9.]+)[\s_-]*([a-z]+)(?:[\s_]+(.*))?", heading.lower())
    if found and all(heading_of(words).role == "depth" for words in found.group(1, 4) if words):
        with suppress(ValueError):
            return Numbers().minutes(f"{found[2]} {found[3]}", None)
    return None


def _kind(positions: dict[str, int], depths: list[Depths], headings: list[Heading], job: Job, line: int | None) -> str:
    first = depths[0] if depths else Depths(0)
    supplied = {
        "depth": depths,
        "gauge_id": job.options.gauge_id or first.gauge_id,
        "duration": first.minutes,
        "year": first.year,
        "date": positions.keys() & {"time", "ends_at"} or positions.keys() >= {"year", "month", "day"},
    }
    has = positions.keys() | {role for role, source in supplied.items() if source}
    yearly = "year" in has and not has & {"month", "time"}
    called_maxima = "depth" in positions and re.search("(?i)max|^ams", headings[first.position].text)
    if (
        "date" in has
        and ("depth" in has or "latitude" not in has)
        and not (yearly or called_maxima or "duration" in has)
    ):
        kind, needed = "readings", ["gauge_id", "depth"]
    elif has & {"depth", "duration"} or ("year" in has and "latitude" not in has):
        kind, needed = "maxima", ["gauge_id", "date" if "date" in positions else "year", "duration", "depth"]
        has |= {"duration"} if job.options.duration_hours else set()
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
        raise job.error(
            f"no header names a known column (found {found}). {needs.capitalize()}.", line, UnrecognisedError
        )
    flags = [f"--{name.replace('_', '-')}" for name in lacking if name in ("gauge_id", "duration_hours") and depths]
    way_out = "Add or rename the column" + (f", or give {' and '.join(flags)}" if flags else "")
    message = (
        f"there is no {' or '.join(lacking)} column (found {found}). Files of {kind} need {_NEEDS[kind]}. {way_out}."
    )
    raise job.error(message, line, InputError if depths or len(positions) > 1 else UnrecognisedError)
