"""A SWMM rain file: station, year, month, day, hour, minute and rain, for the wet steps alone.

A time is the start of its step. The unit, the step, and whether the rain is a depth or an intensity, are in the model
and not in this file.
"""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.delimited import split_rows
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named
from rarerain._readers.source import Source
from rarerain._readers.text import text_blocks
from rarerain._readers.units import EITHER_UNIT, MM_PER_UNIT, must_be_mm, rate_of
from rarerain._statistics.arrays import Floats

NAME = "SWMM rain file"
_COLUMNS = ("station", "year", "month", "day", "hour", "minute", "rain")
_LINE = re.compile(r"\s*[^\s,;]+\s+[12][0-9]{3}(\s+[0-9]{1,2}){4}\s+[0-9.]+\s*")


def recognises(opening: str) -> bool:
    """Whether the first line that is not a comment has a station, a time in parts and a value."""
    lines = [text for text in opening.split("\n")[:50] if text.strip() and not text.lstrip().startswith(";")]
    return bool(lines and _LINE.fullmatch(lines[0][:200]))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The wet steps, dated by their ends. Without --step-hours, the step is the longest that fits all the times."""
    table = pa.concat_tables(_rows(source, job))
    starts, values = table["at"].to_numpy().astype("datetime64[m]").astype(np.int64), table["depth_mm"].to_numpy()
    minutes = round(60 * job.options.step_hours) or int(np.gcd.reduce(np.append(starts - starts[0], 1440)))
    if not job.options.step_hours and len(starts) < 20:
        message = "it has too few rows to show their step. Give it with --step-hours."
        raise job.error(message, fixes=[{"step_hours": "HOURS"}])
    days = len(table["gauge_id"].unique()) * float(np.ptp(starts)) / 1440
    unit = job.understood["depths in"] = job.options.units or _evident_unit(values, days, minutes, job)
    rate = rate_of(unit)
    job.lists_only_rain, job.times_are_utc = True, False
    yield Batch.of(
        "readings",
        table["line"].to_numpy(),
        gauge_id=table["gauge_id"],
        at=fields.later(table["at"], minutes=minutes),
        span_minutes=minutes,
        depth_mm=(values * (MM_PER_UNIT[rate[0]] * minutes / 60 if rate else MM_PER_UNIT[unit])).round(6),
    )


def _rows(source: Source, job: Job) -> Iterator[pa.Table]:
    for rows in split_rows(text_blocks(source, job), " ", job):
        rows = rows.where((rows.filled > 0) & ~rows.matches(0, "^;"))
        for line in rows.lines[rows.widths != len(_COLUMNS)][:1]:
            raise job.error(f"the line does not have the seven parts: {', '.join(_COLUMNS)}. Correct it.", int(line))
        table = Named(rows, _COLUMNS, job)
        at = pc.add(
            fields.days_from_parts(rows, 1, 2, 3, job), table.parsed("hour", fields.time_of_day, pa.duration("us"))
        )
        at = pc.add(at, table.parsed("minute", fields.minute_of_hour, pa.duration("us")))
        yield Batch.of(
            "readings", rows.lines, gauge_id=table.ids("station"), at=at, depth_mm=table.depths("rain", "mm")
        ).table


def _evident_unit(values: Floats, days: float, minutes: int, job: Job) -> str:
    """At a step of an hour a depth is its own intensity, so only the unit is in question."""
    if minutes != 60:
        raise job.error(
            f"its steps are of {minutes} min, and each figure could be a depth or an intensity, in mm or inches. "
            "Give --units as the model's rain gage has it.",
            fixes=[*EITHER_UNIT, {"units": "mm/h"}, {"units": "in/h"}],
        )
    wet = values[values > 0]
    # As mm, that would be a year of drizzle too fine for any gauge to read, with no hour of real rain.
    is_in_inches = days >= 350 and len(wet) >= 100 and np.median(wet) < 0.1 and wet.max() < 8
    if not (is_in_inches or must_be_mm(values, days)):
        raise job.error("the depths could be in mm or inches. Use --units mm or --units in.", fixes=EITHER_UNIT)
    unit = "in" if is_in_inches else "mm"
    job.note(f"The file names no unit. From the size of its depths, it was read as {unit}. Use --units if not.")
    return unit
