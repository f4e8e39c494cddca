"""Onset HOBO loggers, as HOBOware exports them. An event logger has a row for each tip, with the count so far.

The heading of the times gives the logger's offset from UTC, which never changes within a file.
"""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from rarerain._errors import UnrecognisedError
from rarerain._readers import fields
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.measures import tip_mm
from rarerain._readers.named import Named, header_in, parsed_text
from rarerain._readers.units import EITHER_UNIT, MM_PER_UNIT, unit_of
from rarerain._statistics.arrays import Floats

NAME = "Onset HOBO logger"
HEADER = r"(?i)(#,)?Date[ ,]Time, GMT[-+][0-9]{2}:[0-9]{2},"
_RAIN = re.compile(r"(event|rain|precip|tip)[^,(]*(?:, *([^(]*))?")
_FIRST_YEAR = 1990


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """The logger's tips, if its column of rain counts events or only rises, and otherwise its depths."""
    first = next(grid.read())
    line, names = header_in(first, HEADER) or (0, [])
    rain = next((name for name in names if _RAIN.match(name) and not name.startswith("event type")), None)
    if not rain:
        raise job.error("no column is of events or rain. Name the right one with --column.", line, UnrecognisedError)
    clock = next(name for name in names if ", gmt" in name)
    # HOBOware may write the logger's details beyond the last column, so rows are not held to the header's width.
    tables = [Named(rows.where((rows.lines > line) & (rows.filled > 0)), names, job) for rows in grid.read()]
    tables = [table for table in tables if len(table.rows)]
    if not tables:
        return
    day = "date" if "date" in names else clock
    dates = Dates(job.options.date_order, lambda: {text for one in tables for text in one.distinct(day)}, _FIRST_YEAR)
    at = np.concatenate([_times(table, day, clock, dates) for table in tables])
    lines = np.concatenate([table.rows.lines for table in tables])
    values = np.concatenate([table.depths(rain, "mm") for table in tables])

    known = ~np.isnan(values)
    rises = np.diff(values[known], prepend=values[known][:1])
    job.holds_tips = rain.startswith(("event", "tip")) or bool(np.all(rises >= 0) and np.count_nonzero(rises) > 2)
    if job.holds_tips:
        # A relaunch starts the count again. Rows with no count, as of a download, still show that the logger ran.
        amounts = np.where(rises < 0, values[known], rises)
        if len(amounts) > 1 and np.isclose(values[known][0], amounts[1]):  # The first row is itself a tip.
            amounts[0] = amounts[1]
        values = np.zeros(len(values))
        values[known], known = amounts, known | np.isin(np.arange(len(at)), [0, len(at) - 1])
    depths_mm = (values * _mm_per_unit(rain, values, line, job)).round(6)
    yield Batch.of(
        "readings", lines[known], gauge_id=_gauge_id(first, line, rain, job), at=at[known], depth_mm=depths_mm[known]
    )


def _times(table: Named, day: str, clock: str, dates: Dates) -> np.ndarray:
    at = table.moments(day, dates).to_numpy()
    if day != clock:
        at = at + table.parsed(clock, fields.time_of_day, pa.duration("us")).to_numpy()
    sign, hours, minutes = re.findall("gmt([-+])([0-9]{2}):([0-9]{2})", clock)[0]
    return at - np.timedelta64(int(f"{sign}{60 * int(hours) + int(minutes)}"), "m")


def _mm_per_unit(heading: str, amounts: Floats, line: int, job: Job) -> float:
    """A logger counts tips, unless it was launched with the depth of one."""
    found = _RAIN.match(heading)
    unit = unit_of(found[2] or "") if found else None
    if unit not in MM_PER_UNIT and job.holds_tips and not np.any(amounts % 1):
        return tip_mm(job, line)
    if (unit := unit if unit in MM_PER_UNIT else job.options.units) not in MM_PER_UNIT:
        raise job.error("the depths could be in mm or inches. Use --units mm or --units in.", line, fixes=EITHER_UNIT)
    job.understood["depths in"] = unit or ""
    return MM_PER_UNIT[unit or ""]


def _gauge_id(first: Rows, line: int, heading: str, job: Job) -> str:
    titles = [text.partition("Plot Title:")[2].strip() for text in first.where(first.lines < line).distinct(0)]
    named = next(filter(None, [*titles, *re.findall("s/n: *([0-9]+)", heading)]), "")
    if not (job.options.gauge_id or named):
        raise job.error("it has no title to name the gauge by. Give --gauge-id.", fixes=[{"gauge_id": "ID"}])
    return parsed_text(job, 1, "the title", job.options.gauge_id or named, fields.identifier)
