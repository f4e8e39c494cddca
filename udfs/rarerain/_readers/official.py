"""Official design depths: NOAA Atlas 14's CSV, the Australian Bureau's, Canada's IDF text, or a plain table."""

import csv
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from rarerain._errors import InputError, one_of
from rarerain._readers.rarities import hours_of, return_period_of
from rarerain._readers.source import Source
from rarerain._wording import duration_text

MM_PER_UNIT = {"mm": 1.0, "in": 25.4}
_MOST_BYTES = 2**20
_PLAIN = (
    "A plain table has the columns duration_hours, return_period and depth_mm, "
    "or else duration_hours and a column for each return period."
)


class OfficialDepth(NamedTuple):
    duration_hours: float
    return_period: float
    """On the annual-maximum scale."""
    label: str
    """The rarity as the file writes it."""
    depth_mm: float
    line: int


@dataclass
class OfficialTable:
    file_name: str
    publisher: str = "a plain table"
    latitude: float | None = None
    longitude: float | None = None
    depths: list[OfficialDepth] = field(default_factory=list)
    """By duration, then return period."""
    notes: list[str] = field(default_factory=list)

    def error(self, message: str, line: int = 0) -> InputError:
        return InputError(f"{self.file_name}{f', line {line}' if line else ''}: {message}", self.file_name)


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Scale(NamedTuple):
    """What a file's numbers mean."""

    mm_per_unit: float
    is_intensity: bool = False
    is_partial_duration: bool = False


def read_official(path: str | os.PathLike[str], units: str | None = None) -> OfficialTable:
    """`units`, mm or in, serves a plain table that does not state its own."""
    source = Source.of_file(Path(path))
    text, table = _text(source), OfficialTable(source.name)
    if re.search(r"by duration for (ARI|AEP)", text):
        _read_noaa(table, text)
    elif re.search(r'Duration"?[,;\t]"?Duration in min', text):
        _read_bureau(table, text)
    elif re.search(r"Table 2a\s*:", text):
        _read_canada(table, text)
    else:
        _read_plain(table, text, units and one_of(units, "units", MM_PER_UNIT))
    table.depths.sort()
    _check(table)
    return table


def _read_noaa(table: OfficialTable, text: str) -> None:
    """The first block is the estimates. Those of the upper and lower bounds follow it."""
    title = re.search(r"Point precipitation frequency estimates \((inch|millimet)[a-z]*(/h)?", text)
    if not title:
        raise table.error("its first line, which gives the unit, is missing. Download the table from NOAA again.")
    volume = re.search(r"NOAA Atlas \d+( Volume \d+)?", text)
    table.publisher = volume[0] if volume else "NOAA"
    table.latitude, table.longitude = (_found(rf"{name}:[ ,]*(-?[\d.]+)", text) for name in ("Latitude", "Longitude"))
    header, rows = _block(_rows(text), lambda cells: cells[0].startswith("by duration for"))
    is_intensity = bool(title[2] or re.search(r"Data type: *Precipitation intensity", text))
    is_partial = "ARI" in header.cells[0] and not re.search(r"series type: *Annual max", text)
    _read_across(table, header, rows, _Scale(25.4 if title[1] == "inch" else 1.0, is_intensity, is_partial))


def _read_bureau(table: OfficialTable, text: str) -> None:
    title = re.search(r"Rainfall (Depth \(mm\)|Intensity \(mm/h\))", text)
    if not title:
        raise table.error("its title, which says depth or intensity, is missing. Download it from the Bureau again.")
    table.publisher, rows = "the Bureau of Meteorology", _rows(text)
    for start in ("Nearest grid cell", "Requested coordinate"):  # The second is better, but may be an easting.
        line = " ".join(next((row.cells for row in rows if row.cells and row.cells[0].startswith(start)), []))
        south, east = (_found(rf"{name} (-?[\d.]+)", line) for name in ("Latitude", "Longitude"))
        if south is not None and east is not None:
            table.latitude, table.longitude = -abs(south), east
    header, rows = _block(rows, lambda cells: cells[:2] == ["Duration", "Duration in min"])
    in_minutes = [_Row(row.line, row.cells[1:]) for row in (header, *rows)]
    _read_across(table, in_minutes[0], in_minutes[1:], _Scale(1.0, title[1].startswith("Intensity")))


def _read_canada(table: OfficialTable, text: str) -> None:
    table.publisher = "Environment and Climate Change Canada"
    if place := re.search(r"Latitude: *(\d+) +(\d+)'N +Longitude: *(\d+) +(\d+)'W", text):
        north, north_minutes, west, west_minutes = map(int, place.groups())
        table.latitude, table.longitude = round(north + north_minutes / 60, 4), -round(west + west_minutes / 60, 4)
    lines = list(enumerate(text.split("\n"), 1))
    start = next(number for number, line in lines if "Table 2a" in line)
    # The last column is a count of years, and the line under the header only repeats its unit.
    rows = [
        _Row(number, re.split(r"\s+(?!min|h\b)", line.strip())[:-1])
        for number, line in lines[start:]
        if "yr/ans" not in line
    ]
    if not any(row.cells and row.cells[0].startswith("Duration/") for row in rows):
        raise table.error("table 2a has no header. The file may be cut short.", start)
    header, rows = _block(rows, lambda cells: cells[0].startswith("Duration/"))
    known = [_Row(row.line, ["" if cell == "-99.9" else cell for cell in row.cells]) for row in rows]
    _read_across(table, header, known, _Scale(1.0))


def _read_plain(table: OfficialTable, text: str, units: str | None) -> None:
    rows = [row for row in _rows(text) if row.cells]
    starts = [
        at
        for at, row in enumerate(rows)
        if re.search(r"duration|return.?period|\b(aep|ari)\b", " ".join(row.cells), re.I) and len(row.cells) > 1
    ]
    if not starts:
        raise table.error(f"this is not a table of design depths that Rarerain knows. {_PLAIN}")
    header, body = rows[starts[0]], rows[starts[0] + 1 :]
    names = [cell.lower() for cell in header.cells]

    def column(pattern: str) -> int | None:
        return next((at for at, name in enumerate(names) if re.search(pattern, name)), None)

    duration, rarity, depth = (
        column("^duration"),
        column(r"^(return.?period|aep|ari)"),
        column("^(depth|intensity|rain)"),
    )
    words = names[depth] if depth is not None else " ".join(cell for row in rows[: starts[0] + 1] for cell in row.cells)
    scale = _plain_scale(table, words.lower(), units)._replace(is_partial_duration=column(r"^ari(\b|_)") is not None)
    if duration is not None and rarity is not None and depth is not None:
        for row in body:
            cells = row.cells + [""] * len(names)
            hours = _parsed(table, row.line, hours_of, cells[duration], names[duration])
            _add(table, row.line, hours, (cells[rarity], names[rarity]), cells[depth], scale)
        north, east = column("^lat"), column("^lon")
        if body and north is not None and east is not None:
            cells = body[0].cells + [""] * len(names)
            table.latitude, table.longitude = (_found(r"^(-?[\d.]+)$", cells[at]) for at in (north, east))
    elif duration == 0:
        _read_across(table, header, body, scale)
    elif rarity == 0:
        for row in _whole(table, header, body):
            for name, cell in zip(header.cells[1:], row.cells[1:], strict=False):
                _add(
                    table,
                    row.line,
                    _parsed(table, header.line, hours_of, name, ""),
                    (row.cells[0], names[0]),
                    cell,
                    scale,
                )
    else:
        raise table.error(f"these columns are not those of a table of design depths. {_PLAIN}", header.line)


def _plain_scale(table: OfficialTable, words: str, units: str | None) -> _Scale:
    stated = (
        "mm"
        if re.search(r"(?<![a-z])(mm|millimet)", words)
        else "in"
        if re.search(r"[_(]in(?![a-z])|inch", words)
        else None
    )
    if stated and units and stated != units:
        raise table.error(f"it says that its unit is {stated}, not {units}. Leave out --units.")
    if not (stated or units):
        table.notes.append(f"{table.file_name} states no unit, and was read as mm. If that is wrong, give --units in.")
    return _Scale(MM_PER_UNIT[stated or units or "mm"], bool(re.search(r"intensit|(mm|in)[/_]h", words)))


def _read_across(table: OfficialTable, header: _Row, rows: list[_Row], scale: _Scale) -> None:
    """A row for each duration, and a column for each rarity."""
    for row in _whole(table, header, rows):
        hours = _parsed(table, row.line, hours_of, row.cells[0], header.cells[0])
        for label, cell in zip(header.cells[1:], row.cells[1:], strict=False):
            _add(table, row.line, hours, (label, ""), cell, scale)


def _whole(table: OfficialTable, header: _Row, rows: list[_Row]) -> Iterator[_Row]:
    """A row may stop short, as the Bureau's do where it gives no rare depths."""
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise table.error(f"it has {len(row.cells)} cells, but the header has {len(header.cells)}.", row.line)
        if row.cells:
            yield row


def _add(table: OfficialTable, line: int, hours: float, rarity: tuple[str, str], cell: str, scale: _Scale) -> None:
    """`rarity` is a label, and the name of its column if it has one."""
    if cell.lower() in ("", "-", "na", "n/a", "nan"):
        return
    years = _parsed(table, line, return_period_of, *rarity, scale.is_partial_duration)
    value = _found(r"^(\d*\.?\d+(?:e[-+]?\d{1,2})?)$", cell.replace(",", "."))
    if not value or value > 1e6:
        raise table.error(f"{cell[:20]!r} is not a depth of rain. Correct it, or leave the cell empty.", line)
    label = f"{years:g} years" if "aep" in rarity[1] else rarity[0].strip("'")
    if label.replace(".", "").isdigit():
        label += "-year ARI" if scale.is_partial_duration else " years"
    table.depths.append(OfficialDepth(hours, years, label, value * scale.mm_per_unit * hours**scale.is_intensity, line))


def _check(table: OfficialTable) -> None:
    if not table.depths:
        raise table.error(f"it holds no depths. {_PLAIN}")
    if not (abs(table.latitude or 0) <= 90 and abs(table.longitude or 0) <= 180):
        raise table.error(f"{table.latitude}, {table.longitude} is not a latitude and longitude. Correct it.")
    for last, this in pairwise(table.depths):
        if last.duration_hours == this.duration_hours:
            which = f"the depth for {duration_text(this.duration_hours)} at {this.label}"
            if math.isclose(last.return_period, this.return_period):
                raise table.error(f"{which} is given twice. Keep one table in the file.", this.line)
            if this.depth_mm < last.depth_mm:
                raise table.error(f"{which} is less than that at {last.label}. Check the row.", this.line)


def _text(source: Source) -> str:
    with source.open() as stream:
        content = stream.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES or content.startswith((b"PK", b"%PDF")):
        raise source.error("this is not a small text file, as a table of design depths is. Save the table as CSV.")
    try:
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        text = content.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").replace("\xa0", " ")


def _rows(text: str) -> list[_Row]:
    """Without the empty cells that a spreadsheet adds to the ends of short lines."""
    lines = text.split("\n")
    separator = next((mark for mark in "\t;" if 2 * sum(mark in line for line in lines) > sum(map(bool, lines))), ",")
    rows = []
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator), [])]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(_Row(number, cells))
    return rows


def _block(rows: list[_Row], is_header: Callable[[list[str]], bool]) -> tuple[_Row, list[_Row]]:
    """The first header, and the rows that follow it and start with a duration."""
    start = next((at for at, row in enumerate(rows) if row.cells and is_header(row.cells)), len(rows) - 1)
    body = []
    for row in rows[start + 1 :]:
        if row.cells and not row.cells[0][:1].isdigit():
            break
        body.append(row)
    return rows[start], body


def _parsed(table: OfficialTable, line: int, parse: Callable[..., float], *arguments: object) -> float:
    try:
        return parse(*arguments)
    except ValueError as error:
        raise table.error(str(error), line) from None


def _found(pattern: str, text: str) -> float | None:
    try:
        return float(found[1]) if (found := re.search(pattern, text)) else None
    except ValueError:
        return None
