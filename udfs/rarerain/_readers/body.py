"""The rows of a table that hold data, as against its titles, remarks and totals."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow.compute as pc

from rarerain._readers.cells import Grid, Rows
from rarerain._readers.job import Job

_SUMMARY = r"(?i)^\s*((grand )?totals?|mean|average|moyenne|summe|mittel|suma|soma|promedio):?\s*$"
_REMARK = r"(?i)^\s*(#|```|end data|(data )?sources?:|notes?:)"
_SENTENCE = r"(?i)^\s*(# +[a-z]+ |(data )?sources?: |notes?: )"


def body_rows(grid: Grid, job: Job, after_line: int, width: int, header: Sequence[str] = ()) -> Iterator[Rows]:
    """The rows below a header of `width` cells. Given the `header` as written, repeats of it are left out."""
    for rows in grid.read():
        rows = rows.where((rows.lines > after_line) & (rows.filled > 0))
        if len(rows) and not grid.typed:
            rows = _without_remarks(rows, job, list(header))
            _check_widths(rows, width, job)
            for line in rows.lines[rows.widths < width][:1] if grid.separator == " " else ():
                raise job.error(
                    f"the row has fewer cells than the {width} that the header names, and spaces cannot show which is "
                    "blank. Fill each gap with NA, or save the table as CSV.",
                    int(line),
                )
        if len(rows):
            yield rows


def _without_remarks(rows: Rows, job: Job, header: list[str]) -> Rows:
    first = rows.column(0).dictionary_encode()
    indices = first.indices.to_numpy()
    summaries, remarks, sentences = (
        pc.match_substring_regex(first.dictionary, pattern).to_numpy(zero_copy_only=False)[indices]
        for pattern in (_SUMMARY, _REMARK, _SENTENCE)
    )
    for line in rows.lines[summaries][:3]:
        job.note(f"The row of totals or means on {job.line_word} {line} was left out.")
    unwanted = summaries | (remarks & (rows.filled == 1)) | (sentences & (rows.filled < len(header)))
    if header:  # Files that were joined end to end repeat it.
        for row in np.flatnonzero(indices == pc.index(first.dictionary, header[0]).as_py()):
            unwanted[row] |= rows.cells[row].as_py() == header
    return rows.where(~unwanted)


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
