"""Table 1 of an Environment and Climate Change Canada IDF file: each calendar year's maxima, in mm.

They are read from recording gauges, over windows that slide freely.
"""

import re
from collections.abc import Iterator

from rarerain._readers import fields
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, gauge_at, parsed_text
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "Environment and Climate Change Canada IDF maxima"
_PLACE = re.compile(r"\s*Latitude:(.{1,20}?)Longitude:(.{1,20}?)Elevation/Altitude: *([-0-9.]*)")
_MISSING = ("-99.9", "-99.90")


def recognises(opening: str) -> bool:
    """Whether the English title of an IDF file stands near the top."""
    return "Short Duration Rainfall Intensity-Duration-Frequency Data" in opening[:1000]


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The station's place and its maxima, which are declared to be of calendar years."""
    lines = ((line, text) for line, text in numbered_lines(source, job) if text.strip())
    gauge_id, minutes = "", []
    station: list[str] = []
    for line, text in lines:
        if found := _PLACE.match(text):
            gauge_id = station[-1] if len(station) >= 3 else ""
            yield gauge_at(job, line, gauge_id, " ".join(station[:-2]), *found.groups())
        elif text.split()[0] == "Year" and gauge_id:
            headings = re.findall("[0-9]+ *[a-z]+", text)
            minutes = [
                parsed_text(job, line, "a duration", one, lambda one: NUMBERS.minutes(one, None)) for one in headings
            ]
            break
        elif not text.strip().startswith("("):  # Such as "(composite)".
            station = text.split()
    if not minutes:
        raise job.error("the station or its table of annual maxima is missing. Download the file again.")
    job.declare_year(1)
    for line, text in lines:
        year, *depths = text.split()
        if year.startswith("--"):
            return
        if year[0].isdigit():
            if len(depths) != len(minutes):
                raise job.error(f"the row does not have {len(minutes)} depths. Download the file again.", line)
            yield Batch.of(
                "maxima",
                [line] * len(minutes),
                gauge_id=gauge_id,
                duration_minutes=minutes,
                water_year=parsed_text(job, line, "the year", year, fields.calendar_year),
                depth_mm=[parsed_text(job, line, "a depth", text, _depth_mm) for text in depths],
                step_minutes=0,
            )
    raise job.error("the table of annual maxima is cut short. Download the file again.")


def _depth_mm(text: str) -> float | None:
    return None if text in _MISSING else NUMBERS.depth_mm(text, "mm")
