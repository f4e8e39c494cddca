"""Telling from a table's header what the table holds, and which columns are its depths."""

import re
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa

from rarerain._errors import Fix, InputError
from rarerain._readers.across import Across, find_across
from rarerain._readers.cells import Rows
from rarerain._readers.header import Header, find_header
from rarerain._readers.headings import Heading, heading_of
from rarerain._readers.job import Job
from rarerain._readers.kinds import Depths, Found, has_days_in_parts, kind_of
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.roles import (
    CHOSEN,
    DATING_ROLES,
    positions_of,
    with_chosen_roles,
    without_extremes_of_weather,
    without_stray_axes,
)
from rarerain._readers.suggestions import suggestions
from rarerain._readers.units import unit_in_titles
from rarerain._readers.vocabulary import CALENDAR_YEAR, unaccented
from rarerain._wording import listed

_ROWS_JUDGED = 20_000
_ROWS_SHOWN = 3


@dataclass(frozen=True)
class Layout:
    """All that a table's top says of how to read the rest: its kind, and the role of each column."""

    kind: str
    header: Header
    headings: list[Heading]
    """With the roles that they were given."""
    positions: dict[str, int]
    """The column of each role."""
    depths: list[Depths]
    across: Across | None

    @cached_property
    def title_unit(self) -> str | None:
        """The unit of depth that the rows above the header name, if any."""
        return unit_in_titles(self.header.titles)

    @property
    def has_days_in_parts(self) -> bool:
        """Whether the year has a column of its own, with others for the day within it."""
        return has_days_in_parts(self.positions)

    def unit(self, role: str) -> str | None:
        """What the heading of a role's column gives. It is None if that names no unit, or there is no such column."""
        return self.headings[self.positions[role]].unit if role in self.positions else None

    def any_cell(self, rows: Rows, role: str, pattern: str) -> bool:
        """Whether the table has a column of this role, with a cell that matches the regular expression."""
        return role in self.positions and bool(rows.matches(self.positions[role], pattern).any())

    def parsed(self, rows: Rows, role: str, parse: Callable[[str], Any], arrow_type: pa.DataType, job: Job) -> Any:
        """None if no column has the role."""
        position = self.positions.get(role)
        return None if position is None else rows.parsed(position, parse, arrow_type, job, self.headings[position].text)


def find_layout(rows: Rows, job: Job, header_is_first: bool) -> Layout:
    """Judge a table by its header and first rows. If that fails, try again with only the English headings."""
    header = find_header(rows, job, header_is_first)
    data = rows.where((rows.lines > header.last_line) & (rows.filled > 0)).first(_ROWS_JUDGED)
    headings = without_extremes_of_weather(with_chosen_roles(header.headings, job, header.line))
    try:
        return _layout(header, without_stray_axes(headings, job), data, job)
    except InputError as refusal:
        # A word of another language, such as Regen, may be the name of a gauge or a descriptor, or part of some notes.
        foreign, sample = {heading.role for heading in headings if heading.is_foreign}, job.sample
        english = [heading.without_role() if heading.is_foreign else heading for heading in headings]
        kind = type(refusal)
        try:
            layout = _layout(header, without_stray_axes(english, job), data, job)
            if len(layout.depths) > 1 or (not layout.depths and foreign.isdisjoint(DATING_ROLES)):
                return layout
        except InputError as in_english:
            kind = kind if foreign & {"depth", "latitude", "easting", "day"} else type(in_english)
        job.sample = sample
        raise kind(str(refusal), *refusal.files, fixes=refusal.fixes) from None


def _layout(header: Header, headings: list[Heading], data: Rows, job: Job) -> Layout:
    _show(headings, {}, data, job)
    if across := find_across(headings, data, job, header.line):
        # Beside the days, a column such as Max or Rainfall is of the whole row.
        headings = [one._replace(role="ignore") if one.role in ("depth", "span") else one for one in headings]
    positions = positions_of(headings, data, job, header.line)
    roles = {at: role for role, at in positions.items()}
    _show(headings, roles, data, job)
    found = Found(header, headings, positions, data)
    depths = [Depths(column.position) for column in across.columns] if across else _depth_columns(found, job)
    _show(headings, roles | {column.position: roles.get(column.position, "depth") for column in depths}, data, job)
    kind = kind_of(found, depths, across is not None, job)
    is_in_parts = positions.keys() & {"month", "day_of_year"} and not positions.keys() & {"date", "ends_at"}
    if kind == "readings" and is_in_parts:
        positions = _with_calendar_year(positions, headings, job, header.line)
    return Layout(kind, header, headings, positions, depths, across)


def _show(headings: list[Heading], roles: dict[int, str], data: Rows, job: Job) -> None:
    taken_for = [
        roles.get(at) or ("other weather" if heading.is_other_weather else "not used")
        for at, heading in enumerate(headings)
    ]
    job.sample = [[one.cell for one in headings], [f"({role})" for role in taken_for]]
    job.sample += data.first(_ROWS_SHOWN).cells.to_pylist()


def _with_calendar_year(
    positions: dict[str, int], headings: list[Heading], job: Job, line: int | None
) -> dict[str, int]:
    """A water year's name is not the year of all its days."""
    for position, heading in enumerate(headings):
        if heading.role == "year" and (heading.rank == CHOSEN or heading.is_called(*CALENDAR_YEAR)):
            return positions | {"year": position}
    if "year" in positions:
        raise job.error("a month and day need the calendar year. Add a column headed Year, or one of dates.", line)
    return positions


def _depth_columns(found: Found, job: Job) -> list[Depths]:
    headings, positions = found.headings, found.positions
    named = "gauge_id" in positions or bool(job.options.gauge_id)
    chosen = [at for at, heading in enumerate(headings) if heading.role == "depth" and heading.rank == CHOSEN]
    if len(chosen) > 1 or (chosen and not named and not found.header.headings[chosen[0]].role and found.header.cells):
        del positions["depth"]
        others = {at: headings[at] for at in chosen}
    elif measured := positions.keys() & {"depth", "tips"}:
        return [Depths(positions[measured.pop()])]
    else:
        others = {at: heading for at, heading in enumerate(headings) if heading.role is None and heading.text}
    if positions.keys().isdisjoint(DATING_ROLES):
        year = re.compile(r"[12][0-9]{3}(\.0|[-/][0-9]+)?")
        return [
            Depths(at, year=one.text)
            for at, one in others.items()
            if year.fullmatch(one.text) and "gauge_id" in positions
        ]
    bare_unit = job.options.duration_units if named else ""
    durations = [
        Depths(at, minutes=length) for at, one in others.items() if (length := _minutes_in(one.text, bare_unit))
    ]
    if durations and (named or len(durations) == len(others)):
        return durations
    if "gauge_id" in positions:
        return []
    if not chosen:
        others = _without_other_weather(others, found, job)
    if named and len(others) > 1:
        raise job.error(
            f"any of {len(others)} columns could be the rain of gauge {job.options.gauge_id}. Choose one with "
            "--column, or leave out --gauge-id if each is a gauge.",
            found.header.line,
            fixes=_choices_of_depth(found, job),
        )
    # A bracket that is no unit, as in `Albany (old)`, is part of the gauge's name.
    return [
        Depths(at, gauge_id=None if named else one.text if one.names_depth_unit else one.cell)
        for at, one in others.items()
    ]


def _without_other_weather(others: dict[int, Heading], found: Found, job: Job) -> dict[int, Heading]:
    """Beside temperature or wind, a column is rain only if its heading gives a unit of depth."""
    if len(others) > 2:  # Such a column is worked out from the gauges beside it.
        others = {at: one for at, one in others.items() if not one.is_called("mean", "average", "total", "sum")}
    dry = {at: _dry_share(found.data, at) for at in others} if len(found.data) >= 100 and len(others) <= 50 else {}
    is_rain_shown = any(share >= 0.2 for share in dry.values())
    weather = {
        at: heading
        for at, heading in others.items()
        if heading.is_other_weather or (is_rain_shown and dry[at] < 0.02 and not heading.names_depth_unit)
    }
    rest = {at: heading for at, heading in others.items() if at not in weather}
    names = listed([heading.cell for heading in weather.values()])
    if weather and not (rest and all(heading.names_depth_unit for heading in rest.values())):
        raise job.error(
            f"it holds other weather than rain ({names}), and no heading says which column is the rain. Name that "
            "with --column, once for each gauge.",
            found.header.line,
            fixes=_choices_of_depth(found, job, leaving=weather),
        )
    return rest


def _dry_share(data: Rows, position: int) -> float:
    """Of the cells, those that are zero or hold no number."""
    return 1 - float(data.matches(position, "[1-9]").mean())


def _choices_of_depth(found: Found, job: Job, leaving: Container[int] = ()) -> list[Fix]:
    headings = [one._replace(role="ignore") if at in leaving else one for at, one in enumerate(found.headings)]
    has = set(found.positions) | ({"gauge_id"} if job.options.gauge_id else set())
    return suggestions(found.header, headings, has, found.data, job)


def _minutes_in(heading: str, bare_unit: str) -> int | None:
    """The duration in a heading such as `24h`, `5 min` or `depth_1_day`."""
    found = re.fullmatch(r"(?:(.*?)[\s_]+)?([0-9]+(?:[.,][0-9]+)?)[\s_-]*([^\W\d_]*)(?:[\s_]+(.*))?", heading.lower())
    if found and all(words == "total" or heading_of(words).role == "depth" for words in found.group(1, 4) if words):
        with suppress(ValueError):
            return Numbers(decimal_mark([found[2]])).minutes(f"{found[2]} {unaccented(found[3])}".strip(), bare_unit)
    return None
