"""A user's own storm patterns: the increments of the ARR Data Hub, a plain table, or a list."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._readers.patterns.own import BANDS, OwnPattern
from rarerain._readers.patterns.plain import PLAIN_COLUMNS, read_plain
from rarerain._readers.small import Row, rows_of, small_text
from rarerain._readers.source import Source
from rarerain._statistics.hyetographs.shapes import Shape


def pattern_of_lists(values: list[Any]) -> OwnPattern:
    """The rain of equal steps, in any unit, or a list of such lists."""
    pattern = OwnPattern("pattern")
    for steps in values if values and all(isinstance(one, list) for one in values) else [values]:
        if not all(type(one) in (int, float) and 0 <= one < 1e9 for one in steps) or not any(steps):
            raise ArgumentError(
                "As a list, pattern must give the rain of each step, such as [10, 60, 30], with none below 0."
            )
        pattern.add(Shape.of_steps(np.array(steps, float), "a list of your own"), 0)
    return pattern


def read_pattern(path: Path) -> OwnPattern:
    """The shapes in a file of ARR's increments, if it has their header, and otherwise in a plain table."""
    source = Source.of_file(path)
    text, pattern = small_text(source, "a storm pattern"), OwnPattern(source.name)
    first = re.search(r"^\W*Event ?ID\W+Duration\W+Time ?Step", text, re.I | re.M)
    if first:  # The rest of a Data Hub download has other tables, which are not read.
        start = first.end() - len(first[0].rpartition("\n")[2])
        block = "\n" * text.count("\n", 0, start) + re.split(r"^\W*\[END", text[start:], flags=re.M)[0]
        _read_arr(pattern, [row for row in rows_of(block) if row.cells])
    else:
        read_plain(pattern, [row for row in rows_of(text) if row.cells], path.name)
    if not pattern.held:
        raise pattern.error(f"it holds no pattern. {PLAIN_COLUMNS}")
    return pattern


def _read_arr(pattern: OwnPattern, rows: list[Row]) -> None:
    if [cell.lower() for cell in rows[0].cells[3:6]] != ["region", "aep", "increments"]:
        raise pattern.error(
            "these are not the columns of ARR's point patterns, which go on Region, AEP, Increments. "
            "For areal patterns, copy the ten that you need into a plain table.",
            rows[0].line,
        )
    for row in (row for row in rows[1:] if row.cells != rows[0].cells):
        minutes, step = pattern.number(row, 1), pattern.number(row, 2)
        percent = np.array([pattern.number(row, column) for column in range(5, len(row.cells))])
        if step < 1 or step % 1 or len(percent) * step != minutes or abs(percent.sum() - 100) > 1:
            raise pattern.error(
                f"{len(percent)} steps of {step:g} min that add up to {percent.sum():.4g}% do not make a whole pattern "
                f"of {minutes:g} min. Download the file again.",
                row.line,
            )
        if (band := row.cells[4].lower()) not in BANDS:
            raise pattern.error(f"{row.cells[4][:20]!r} is not one of {', '.join(BANDS)}. Correct it.", row.line)
        source = f"ARR event {row.cells[0]}, {row.cells[3]}, {band}"
        pattern.add(Shape.of_steps(percent, source, int(step)), row.line, int(minutes), band)
