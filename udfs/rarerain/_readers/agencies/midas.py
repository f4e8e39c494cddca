"""Met Office MIDAS Open daily and hourly rain, in BADC-CSV. A file is one station's year, dated by readings' ends.

A capability file gives only its station's place, and the station metadata file those of all.
"""

import re
from collections.abc import Iterator
from datetime import timedelta
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._errors import UnrecognisedError
from rarerain._readers import fields
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, gauge_at, last_places, named_rows, parsed_text
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines, opening_text

NAME = "Met Office MIDAS Open"

# A quality flag has five digits, MESQL. M is 2 or 3 for an accumulation. S is 1 for a suspect value,
# and 4 for an unreliable estimate.
_ACCUMULATED = re.compile(r"[23]....")
_DOUBTED = re.compile(r"..[14]..")
_LABELS = (
    ("midas_station_id", "src_id"),
    ("observation_station",),
    ("height",),
    ("midas_qc_version_number",),
    ("title",),
)


class _Report(NamedTuple):
    position: int
    steps: range
    """Those whose rain it gives, if it can be used."""


def recognises(opening: str) -> bool:
    """Whether the text declares the BADC-CSV conventions, and mentions MIDAS."""
    return opening.startswith("Conventions,G,BADC-CSV") and "midas" in opening.lower()


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The station's place and any readings. A MIDAS file of other weather is refused as not being data."""
    preamble = takewhile(lambda numbered: numbered[1].strip(", ") != "data", numbered_lines(source, job))
    said = {
        cells[0]: (line, [*cells[2:], "", ""]) for line, text in preamble if (cells := text.split(","))[1:2] == ["G"]
    }
    station, name, height, version, title = (
        next((said[key][1][0].strip() for key in keys if key in said), "") for keys in _LABELS
    )
    if not station and "station_latitude" in opening_text(source):
        yield from _stations(source, job)
        return
    is_capability = "capability" in title.lower()
    if title and not is_capability and "rain" not in title.lower():
        raise job.error(f"this MIDAS file is of {title[:60]}, not rain observations.", kind=UnrecognisedError)
    if not station:
        raise job.error("the midas_station_id line is missing. Download the file again.")
    if "location" in said:
        line, (latitude, longitude, *_) = said["location"]
        yield gauge_at(job, line, station, name, latitude, longitude, height)
    if is_capability:
        return
    job.version = int(version) if version in ("0", "1") else None
    tables = [_readings(table, station) for table in named_rows(source, job, "ob_date,|ob_end_time,")]
    if tables:
        yield Batch("readings", _one_for_each_step(pa.concat_tables(tables), job))


def _stations(source: Source, job: Job) -> Iterator[Batch]:
    for table in named_rows(source, job, "src_id,"):
        ids = table.parsed("src_id", lambda text: fields.station_number(text, 5), pa.string())
        columns = "station_name", "station_latitude", "station_longitude", "station_elevation"
        yield from last_places(table, ids, columns).values()


def _readings(table: Named, station: str) -> pa.Table:
    daily = "ob_date" in table
    counts = table.numbers(
        "ob_day_cnt" if daily else "ob_hour_count", lambda text: fields.whole_number(text, 0, 999, "a count")
    )
    at = table.moments(table.names[0])
    if daily:
        at = pc.add(pc.floor_temporal(at, unit="day"), table.parsed("ob_end_ctime", _clock, pa.duration("us")))
    accumulated = table.tests("prcp_amt_q", lambda text: _ACCUMULATED.fullmatch(text.zfill(5)))
    doubted = table.tests("prcp_amt_q", lambda text: _DOUBTED.fullmatch(text.zfill(5)))
    readings = Batch.of(
        "readings",
        table.rows.lines,
        gauge_id=parsed_text(table.job, 1, "the station", station, fields.identifier),
        at=at,
        span_minutes=(np.maximum(counts, 1) * (1440 if daily else 60)).astype(int),
        depth_mm=table.depths("prcp_amt", "mm"),
        rejected=doubted | (counts == 0) | (accumulated & (counts == 1)),
    ).table
    readings = readings.append_column("instrument", table.ids("id")).append_column(
        "version", [table.numbers("version_num")]
    )
    # Hourly files also carry 6, 12 and 24-hour totals of the same rain.
    return readings if daily else readings.filter(counts == 1)


def _clock(text: str) -> timedelta:
    hours, minutes = divmod(fields.whole_number("900" if text == "NA" else text, 0, 2400, "a time like 900"), 100)
    return timedelta(hours=hours, minutes=minutes)


def _one_for_each_step(table: pa.Table, job: Job) -> pa.Table:
    """The readings of the instrument that covers the most time. Others fill only the steps that it lacks."""
    reports: dict[str, dict[int, _Report]] = {}
    # Of several reports of one reading, the checked version, the shortest and the last received counts.
    rows = sorted(
        enumerate(table.to_pylist()), key=lambda one: (one[1]["version"] == 1, -one[1]["span_minutes"], one[0])
    )
    for position, row in rows:
        step = min(row["span_minutes"], 1440)
        last = row["at"].toordinal() if step == 1440 else 24 * row["at"].toordinal() + row["at"].hour
        is_usable = row["depth_mm"] is not None and not row["rejected"]
        covered = range(last + 1 - row["span_minutes"] // step, last + 1) if is_usable else range(0)
        reports.setdefault(row["instrument"], {})[last] = _Report(position, covered)
    steps = {instrument: {step for one in own.values() for step in one.steps} for instrument, own in reports.items()}
    ranking = sorted(reports, key=lambda instrument: (-len(steps[instrument]), -len(reports[instrument]), instrument))
    chosen, taken = dict[int, int](), set[int]()
    for instrument in ranking:
        own = {last: one for last, one in reports[instrument].items() if one.steps and taken.isdisjoint(one.steps)}
        chosen |= {last: one.position for last, one in own.items()}
        taken.update(step for one in own.values() for step in one.steps)
    for instrument in ranking:  # What is missing or failed is kept too, where nothing else stands.
        chosen = {last: one.position for last, one in reports[instrument].items() if not one.steps} | chosen
    if len(ranking) > 1:
        job.note(
            f"The station has {len(ranking)} instruments. Number {ranking[0]}, which covers the most time, was used, "
            "and the rest only where it has no reading."
        )
    return table.take(pa.array(sorted(chosen.values()), pa.int64())).drop_columns(["instrument", "version"])
