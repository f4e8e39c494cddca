"""Met Office MIDAS Open daily and hourly rain, in BADC-CSV. A file is one station's year, dated by readings' ends."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, gauge_at, named_rows, parsed_text
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "Met Office MIDAS Open"

# A quality flag has five digits, MESQL. M is 2 or 3 for an accumulation. S is 1 for a suspect value,
# and 4 for an unreliable estimate.
_ACCUMULATED = re.compile(r"[23]....")
_DOUBTED = re.compile(r"..[14]..")


def recognises(opening: str) -> bool:
    return opening.startswith("Conventions,G,BADC-CSV") and "midas" in opening.lower()


def read(source: Source, job: Job) -> Iterator[Batch]:
    preamble = takewhile(lambda numbered: numbered[1].strip(", ") != "data", numbered_lines(source, job))
    said = {
        cells[0]: (line, [*cells[2:], "", ""]) for line, text in preamble if (cells := text.split(","))[1:2] == ["G"]
    }
    if "midas_station_id" not in said:
        raise job.error("the midas_station_id line is missing. Download the file again.")
    station, name, height = (
        said.get(key, (0, [""]))[1][0] for key in ("midas_station_id", "observation_station", "height")
    )
    if "location" in said:
        line, (latitude, longitude, *_) = said["location"]
        yield gauge_at(job, line, station, name, latitude, longitude, height)
    tables = [_readings(table, station.strip()) for table in named_rows(source, job, "ob_date,|ob_end_time,")]
    if tables:
        yield Batch("readings", _of_one_instrument(pa.concat_tables(tables), job))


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


def _of_one_instrument(table: pa.Table, job: Job) -> pa.Table:
    """The instrument with the most readings, and others only before it began or after it ended."""
    rows = table.to_pylist()
    counts = Counter(row["instrument"] for row in rows if row["depth_mm"] is not None and not row["rejected"])
    ranking = sorted({row["instrument"] for row in rows}, key=lambda instrument: (-counts[instrument], instrument))
    chosen: dict[object, int] = {}
    covered: list[tuple[object, object]] = []
    for instrument in ranking:
        own = {at: row for at, row in enumerate(rows) if row["instrument"] == instrument}
        # Of several reports of one reading, the checked version, the shortest and the last received counts.
        for at, row in sorted(
            own.items(), key=lambda item: (item[1]["version"] == 1, -item[1]["span_minutes"], item[0])
        ):
            if not any(first <= row["at"] <= last for first, last in covered):
                chosen[row["at"].date() if row["span_minutes"] >= 1440 else row["at"]] = at
        if times := [row["at"] for row in own.values() if row["depth_mm"] is not None]:
            covered.append((min(times), max(times)))
    if len(ranking) > 1:
        job.note(f"The station has {len(ranking)} instruments. Number {ranking[0]}, with the most readings, was used.")
    return table.take(pa.array(sorted(chosen.values()), pa.int64())).drop_columns(["instrument", "version"])
