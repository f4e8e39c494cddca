"""An official table, and the steps from cells to depths that all its layouts share."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rarerain._errors import InputError
from rarerain._readers.small import Row
from rarerain._terms.labels import hours_of, return_period_of


class OfficialDepth(NamedTuple):
    """One cell of an official table, with the line that it came from."""

    duration_hours: float
    return_period: float
    """On the annual-maximum scale."""
    label: str
    """The rarity as the file writes it."""
    depth_mm: float
    line: int


@dataclass
class OfficialTable:
    """A publisher's design depths for one place, which a reader fills in."""

    file_name: str
    publisher: str = "a plain table"
    latitude: float | None = None
    longitude: float | None = None
    depths: list[OfficialDepth] = field(default_factory=list)
    """By duration, then return period."""
    notes: list[str] = field(default_factory=list)

    def error(self, message: str, line: int = 0) -> InputError:
        """An error to raise, led by the file and by the line if one is given."""
        return InputError(f"{self.file_name}{f', line {line}' if line else ''}: {message}", self.file_name)


class Scale(NamedTuple):
    """What a file's numbers mean."""

    mm_per_unit: float
    is_intensity: bool = False
    is_partial_duration: bool = False


def read_across(table: OfficialTable, header: Row, rows: list[Row], scale: Scale) -> None:
    """A row for each duration, and a column for each rarity."""
    for row in whole_rows(table, header, rows):
        hours = parsed(table, row.line, hours_of, row.cells[0], header.cells[0])
        for label, cell in zip(header.cells[1:], row.cells[1:], strict=False):
            add_depth(table, row.line, hours, (label, ""), cell, scale)


def whole_rows(table: OfficialTable, header: Row, rows: list[Row]) -> Iterator[Row]:
    """A row may stop short, as the Bureau's do where it gives no rare depths."""
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise table.error(f"it has {len(row.cells)} cells, but the header has {len(header.cells)}.", row.line)
        if row.cells:
            yield row


def add_depth(table: OfficialTable, line: int, hours: float, rarity: tuple[str, str], cell: str, scale: Scale) -> None:
    """`rarity` is a label, and the name of its column if it has one."""
    if cell.lower() in ("", "-", "na", "n/a", "nan"):
        return
    years = parsed(table, line, return_period_of, *rarity, scale.is_partial_duration)
    value = number_in(r"^(\d*\.?\d+(?:e[-+]?\d{1,2})?)$", cell.replace(",", "."))
    if not value or value > 1e6:
        raise table.error(f"{cell[:20]!r} is not a depth of rain. Correct it, or leave the cell empty.", line)
    label = f"{years:g} years" if "aep" in rarity[1] else rarity[0].strip("'")
    if label.replace(".", "").isdigit():
        label += "-year ARI" if scale.is_partial_duration else " years"
    table.depths.append(OfficialDepth(hours, years, label, value * scale.mm_per_unit * hours**scale.is_intensity, line))


def parsed(table: OfficialTable, line: int, parse: Callable[..., float], *arguments: object) -> float:
    """Call a parser, and turn its ValueError into an error that names the file and the line."""
    try:
        return parse(*arguments)
    except ValueError as error:
        raise table.error(str(error), line) from None


def number_in(pattern: str, text: str) -> float | None:
    """The first group of a regular expression as a number, or None if there is no match or it is no number."""
    try:
        return float(found[1]) if (found := re.search(pattern, text)) else None
    except ValueError:
        return None
