"""The rows of a table that hold data, as against its titles, remarks and totals."""

from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from rarerain._readers.cells import Grid, Rows
from rarerain._readers.job import Job

_TOTAL = r"(?i)^\s*(grand )?totals?:?\s*$"
_REMARK = r"^\s*(#|```|end data)"


def body_rows(grid: Grid, job: Job, after_line: int, width: int) -> Iterator[Rows]:
    """The rows below a header of `width` cells."""
    for rows in grid.read():
        rows = rows.where((rows.lines > after_line) & (rows.filled > 0))
        if len(rows) and not grid.typed:
            rows = _without_remarks(rows, job)
            _check_widths(rows, width, job)
        if len(rows):
            yield rows


def _without_remarks(rows: Rows, job: Job) -> Rows:
    first = rows.column(0).dictionary_encode()
    totals, remarks = (
        pc.match_substring_regex(first.dictionary, pattern).to_numpy(zero_copy_only=False)[first.indices.to_numpy()]
        for pattern in (_TOTAL, _REMARK)
    )
    for line in rows.lines[totals][:3]:
        job.note(f"The row of totals on {job.line_word} {line} was left out.")
    return rows.where(~(totals | (remarks & (rows.filled == 1))))


def _check_widths(rows: Rows, width: int, job: Job) -> None:
    if np.any(rows.widths > width):
        spilt = rows.filled > Rows(rows.lines, pc.list_slice(rows.cells, 0, width)).filled
        if spilt.any():
            raise job.error(
                f"the row has more cells than the {width} that the header names. "
                "Put quotes round any name or number that holds the separator.",
                int(rows.lines[spilt.argmax()]),
            )
    if np.any(rows.widths < width):
        job.note("Some rows have fewer cells than the header. The cells that they lack were taken as blank.")
