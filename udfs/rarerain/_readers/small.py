"""Small tables that are read whole, and not loaded into the store."""

import csv
import re
from typing import NamedTuple

from rarerain._files import decode_text
from rarerain._readers.source import Source

_MOST_BYTES = 2**20


class Row(NamedTuple):
    """The cells of one line, with its number for use in errors."""

    line: int
    cells: list[str]


def small_text(source: Source, what: str) -> str:
    """`what` the file should be, such as "a storm pattern"."""
    with source.open() as stream:
        content = stream.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES or content.startswith((b"PK", b"%PDF")):
        raise source.error(f"this is not a small text file, as {what} is. Save the table as CSV.")
    try:
        text = decode_text(content)
    except UnicodeError:
        text = content.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").replace("\xa0", " ")


def rows_of(text: str) -> list[Row]:
    """Without the empty cells that a spreadsheet adds to the ends of short lines."""
    lines = text.split("\n")
    separator = next((mark for mark in "\t;" if 2 * sum(mark in line for line in lines) > sum(map(bool, lines))), ",")
    rows = []
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator), [])]
        if separator == ",":  # Then a comma in a number is no decimal point.
            cells = [cell.replace(",", "") if re.fullmatch(r"[1-9]\d?,\d{3}(\.\d+)?", cell) else cell for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(Row(number, cells))
    return rows
