"""NOAA Atlas 14 annual maxima: a title line, then for each station a line about it and one for each maximum."""

import re
from collections.abc import Iterator
from datetime import date

from rarerain._readers import fields
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import NUMBERS, gauge_at, parsed_text
from rarerain._readers.source import Source
from rarerain._readers.text import numbered_lines

NAME = "NOAA Atlas 14 annual maxima"
_TITLE = re.compile(r"\s*([0-9]+-[a-z]+), *Annual Maximum, *WaterYear=([0-9]+).*Units in Inches", re.IGNORECASE)
_MISSING = ("-9.99", "-9.00", "-99.99")


def recognises(opening: str) -> bool:
    """Whether the text starts with the title of an annual maximum series."""
    return bool(_TITLE.match(opening[:300]))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """Each station's place, and its maxima converted from inches. The title gives the duration and the year's start."""
    lines = ((line, text) for line, text in numbered_lines(source, job) if text.strip())
    line, text = next(lines)
    title = _TITLE.match(text)
    if not title:
        raise job.error("the title is damaged. Download the file again.", line)
    minutes = parsed_text(job, line, "the duration", title[1], lambda text: NUMBERS.minutes(text, None))
    start = parsed_text(job, line, "WaterYear", title[2], lambda text: fields.whole_number(text, 1, 12, "a month"))
    job.declare_year(start)
    job.understood["depths in"] = "in"

    day = fields.required(Dates("month_first").day)
    maxima: list[tuple[int, str, date, float | None]] = []
    gauge_id = ""
    for line, text in lines:
        if len(station := text.split(",")) >= 6:
            gauge_id = station[0].strip()
            # The last field is the elevation in feet.
            metres = parsed_text(job, line, "the elevation", station[-1], lambda text: NUMBERS.metres(text, "ft"))
            yield gauge_at(job, line, gauge_id, ",".join(station[1:-4]), station[-3], station[-2], str(metres))
        elif gauge_id and len(words := text.split()) == 2:
            if words[1] not in _MISSING:
                depth_mm = parsed_text(job, line, "the depth", words[1], lambda text: NUMBERS.depth_mm(text, "in"))
                maxima.append((line, gauge_id, parsed_text(job, line, "the date", words[0], day), depth_mm))
        else:
            raise job.error("this is neither a station nor a date with a depth. Download the file again.", line)
    if maxima:
        numbers, gauge_ids, days, depths_mm = map(list, zip(*maxima, strict=True))
        yield Batch.of(
            "maxima",
            numbers,
            gauge_id=gauge_ids,
            duration_minutes=minutes,
            water_year=[job.year.year_of(day) for day in days],
            depth_mm=depths_mm,
            occurred_on=days,
            step_minutes=round(job.options.step_hours * 60) or None,
        )
