"""NOAA's hourly and 15-minute precipitation (DSI-3240 and 3260), from Climate Data Online.

Each time is the end of its step, in local standard time. Dry steps have no row, but each month that was received has
at least one. A pair of rows encloses each period that is missing, deleted or accumulated.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rarerain._readers.cells import Grid
from rarerain._readers.job import MOST_DRY_STEPS, Batch, Job
from rarerain._readers.named import Named, having, last_places, named_grid_rows
from rarerain._readers.units import EITHER_UNIT, MM_PER_UNIT
from rarerain._statistics.arrays import Floats, Ints

NAME = "NOAA hourly precipitation"
HEADER = having("STATION", "DATE", "[HQ]PCP")
_UNIT_OF_MISSING = {999.99: "in", 25399.75: "mm", 99999.0: "hundredths_in"}
_OPENING, _CLOSING = ("[", "{", "a", ","), ("]", "}")
_PLACE = ("station_name", "latitude", "longitude", "elevation")


class _Record(NamedTuple):
    """One station's rows, in order. `steps` count from 1970, and `values` are NaN for the missing code."""

    lines: Ints
    steps: Ints
    values: Floats
    measured: Any
    quality: Any


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """Each station's record with its dry steps filled in, and then the stations' places."""
    places: dict[str, Batch] = {}
    parts = []
    for table in named_grid_rows(grid, job, HEADER):
        name, minutes = ("hpcp", 60) if "hpcp" in table else ("qpcp", 15)
        parts.append(_columns(table, name, minutes))
        places |= last_places(table, table.ids("station"), _PLACE)
    if not parts:
        return
    ids, lines, steps, values, measured, quality = (np.concatenate(column) for column in zip(*parts, strict=True))
    mm_per_unit = MM_PER_UNIT[_unit(values, job)]
    values = np.where(np.isin(values, list(_UNIT_OF_MISSING)), np.nan, (values * mm_per_unit).round(6))
    names, stations = np.unique(ids, return_inverse=True)
    order, room = np.lexsort((lines, steps, stations)), MOST_DRY_STEPS
    for gauge_id, rows in zip(names, np.split(order, np.flatnonzero(np.diff(stations[order])) + 1), strict=True):
        record = _Record(lines[rows], steps[rows], values[rows], measured[rows], quality[rows])
        batch = _every_step(record, str(gauge_id), minutes, room, job)
        room -= len(batch.table)
        yield batch
    job.note("As NOAA lists only the wet steps, the others were filled in as dry, but for the periods that it flags.")
    yield from places.values()


def _columns(table: Named, name: str, minutes: int) -> tuple[Any, ...]:
    ends = table.moments("date").to_numpy().astype("datetime64[m]").astype(np.int64)
    values = table.numbers(name)
    for row in np.flatnonzero((ends % minutes != 0) | (values < 0))[:1]:
        raise table.job.error("NOAA writes no such time or depth. Download the file again.", int(table.rows.lines[row]))
    values[np.isnan(values) & table.rows.matches(table.at(name), r"^\s*(-9999)?\s*$")] = (
        np.inf
    )  # Another element's row.
    flags = (table.flags_after(name, flag) for flag in ("measurement flag", "quality flag"))
    columns = table.ids("station").to_numpy(False), table.rows.lines, ends // minutes, values, *flags
    return tuple(column[values != np.inf] for column in columns)


def _unit(values: Floats, job: Job) -> str:
    """The file does not name it. Its missing code does, or else its depths, if all are hundredths of an inch."""
    shown = {unit for code, unit in _UNIT_OF_MISSING.items() if code in values}
    wet = np.unique(values[(values > 0) & (values < 999)])
    if not shown and len(wet) >= 5 and np.any(wet % 1):
        is_metric = np.abs(wet - 0.254 * np.round(wet / 0.254)).max() < 0.0051
        shown = {"mm"} if is_metric else {"in"} if wet[0] < 0.2 and np.any(np.round(100 * wet) % 10) else set()
    if job.options.units in MM_PER_UNIT:
        unit = job.options.units
        if shown - {unit}:
            job.note(f"By how NOAA writes numbers their unit is {shown.pop()}, but they were read as {unit}.")
    elif len(shown) == 1:
        unit = shown.pop()
        job.note(f"The file names no unit. From how NOAA writes numbers, it was read as {unit}. Use --units if not.")
    else:
        raise job.error("the depths could be in mm or inches. Use --units mm or --units in.", fixes=EITHER_UNIT)
    job.understood["depths in"] = unit
    return unit


def _every_step(record: _Record, gauge_id: str, minutes: int, room: int, job: Job) -> Batch:
    lines, steps, values, measured, quality = record
    lengths, unknown_before = _periods(record, 366 * 1440 // minutes)
    months = ((steps - 1) * minutes).astype("datetime64[m]").astype("datetime64[M]")
    starts, ends = ((months + later).astype("datetime64[m]").astype(np.int64) // minutes for later in (0, 1))
    # After each row it is dry to the next or to the month's end, and before a month's first row from its start.
    is_known_after = np.append(~unknown_before[1:], False)
    after = np.where(is_known_after, np.minimum(np.append(steps[1:] - 1, 0), ends) - steps, 0)
    before = np.where(np.append(False, months[1:] != months[:-1]) & ~unknown_before, steps - 1 - starts, 0)
    counts = before + 1 + np.maximum(after, 0)
    if counts.sum() > room:
        raise job.error(f"it stands for more than the limit of {MOST_DRY_STEPS:,} steps. Split it by station.")
    row = np.repeat(np.arange(len(steps)), counts)
    offset = np.arange(len(row)) - (np.cumsum(counts) - counts + before)[row]
    is_own = offset == 0
    is_failed = (quality == "R") | ((quality == "Q") & (months >= np.datetime64("1996-01")))
    return Batch.of(
        "readings",
        lines[row],
        gauge_id=gauge_id,
        at=((steps[row] + offset) * minutes).astype("datetime64[m]").astype("datetime64[us]"),
        step_minutes=minutes,
        span_minutes=np.where(is_own, np.maximum(lengths, 1)[row], 1) * minutes,
        depth_mm=np.where(is_own, np.where(lengths > 0, values, np.nan)[row], 0),
        rejected=is_own & is_failed[row],
        suspect=is_own & (np.isin(quality, ("Q", "q", "Z")) | (measured == "E"))[row],
    )


def _periods(record: _Record, longest: int) -> tuple[Ints, Any]:
    """How many steps each row's depth fell in, and whether the steps since the row before are unknown.

    Without flags, two missing codes enclose a missing period, and a depth after one code is an accumulation.
    """
    lengths, unknown_before = np.ones(len(record.steps), np.int64), np.zeros(len(record.steps), np.bool_)
    opened, is_total, has_flags = None, False, bool((record.measured != "").any())
    for row, (step, value, flag) in enumerate(zip(*(column.tolist() for column in record[1:4]), strict=True)):
        unknown_before[row] = opened is not None or flag in (*_CLOSING, "A")
        if not math.isnan(value):
            if flag == "A" or (opened is not None and not has_flags):
                is_whole = opened is not None and is_total and step - opened < longest
                lengths[row] = step - opened + 1 if opened is not None and is_whole else 0
            opened = None
        elif flag in _OPENING or (not flag and opened is None):
            if not (opened is not None and is_total and flag in ("a", ",")):  # Else it runs on from last month.
                opened, is_total = step, flag in ("a", "")
        elif flag != "A":
            opened = None
    return lengths, unknown_before
