"""Telling from a table's columns whether it holds gauges, sites, maxima or readings."""

import re
from typing import NamedTuple

from rarerain._errors import InputError, UnrecognisedError
from rarerain._readers.cells import Rows
from rarerain._readers.header import Header
from rarerain._readers.headings import Heading
from rarerain._readers.job import Job
from rarerain._readers.suggestions import suggestions

_NEEDS = {
    "gauges": "gauge_id, latitude and longitude",
    "sites": "site_id, latitude and longitude",
    "maxima": "gauge_id, water_year, duration_hours and depth_mm",
    "readings": "gauge_id, date or time, and depth_mm",
}
_PLAIN_NAMES = {"year": "water_year", "depth": "depth_mm", "duration": "duration_hours"}

# No list of a year's largest storms has as many rows as this.
_ROWS_A_YEAR_OF_READINGS = 20


class Depths(NamedTuple):
    """A column of depths. In a wide table its heading also gives the gauge, the duration or the year."""

    position: int
    gauge_id: str | None = None
    minutes: int | None = None
    year: str | None = None


class Found(NamedTuple):
    """What is known of a table before its kind is."""

    header: Header
    headings: list[Heading]
    positions: dict[str, int]
    data: Rows
    """Its first rows."""


def has_days_in_parts(positions: dict[str, int]) -> bool:
    """Whether the dates are spread over columns: year, month and day, or year and day of the year."""
    return positions.keys() >= {"year", "month", "day"} or positions.keys() >= {"year", "day_of_year"}


def kind_of(found: Found, depths: list[Depths], is_across: bool, job: Job) -> str:
    """What the table holds, by the roles of its columns. One that lacks a column which that needs is refused."""
    header, headings, positions, data = found
    first = depths[0] if depths else Depths(0)
    is_projected = {"easting", "northing"} <= positions.keys()
    supplied = {
        "depth": depths or (job.options.tip_mm and positions.keys() & {"date", "time", "ends_at"}),
        "gauge_id": job.options.gauge_id or first.gauge_id,
        "duration": first.minutes,
        "year": first.year,
        "date": is_across or positions.keys() & {"time", "ends_at"} or has_days_in_parts(positions),
        "latitude": is_projected,
        "longitude": is_projected,
    }
    has = positions.keys() | {role for role, source in supplied.items() if source}
    called_maxima = "depth" in positions and re.search("(?i)m[aá]x|^ams", headings[first.position].text)
    dated = "date" in has and ("depth" in has or "latitude" not in has)
    if is_across or (dated and not (called_maxima or "duration" in has or _is_yearly(positions, data, job))):
        kind, needed = "readings", ["gauge_id", "depth"]
    elif has & {"depth", "duration"} or ("year" in has and "latitude" not in has):
        kind, needed = "maxima", ["gauge_id", "date" if "date" in positions else "year", "duration", "depth"]
        has |= {"duration"} if job.options.duration_hours else set()
    elif "site_id" in has:
        kind, needed = "sites", ["latitude", "longitude"]
    else:
        kind, needed = "gauges", ["gauge_id", "latitude", "longitude"]
    lacking = [_PLAIN_NAMES.get(role, role) for role in needed if role not in has]
    if not lacking:
        return kind
    fixes = suggestions(
        header, headings, has | ({"needs duration"} if "duration_hours" in lacking else set()), data, job
    )
    named = ", ".join(repr(heading.text[:30]) for heading in headings[:12])
    if not positions:
        needs = "; ".join(f"{name} need {columns}" for name, columns in _NEEDS.items())
        message = f"no header names a known column (found {named}). {needs.capitalize()}. Name them with --column."
        raise job.error(message, header.line, UnrecognisedError, fixes)
    flags = [f"--{name.replace('_', '-')}" for name in lacking if name in ("gauge_id", "duration_hours") and depths]
    way_out = "Name the column with --column" + (f", or give {' and '.join(flags)}" if flags else "")
    if dated and "duration_hours" in lacking:
        way_out += ". If these are readings, not yearly maxima, give --step-hours instead"
    if dated and not depths:
        way_out += ". If each row is a tip of a bucket, give --tip-mm"
    message = (
        f"there is no {' or '.join(lacking)} column (found {named}). Files of {kind} need {_NEEDS[kind]}. {way_out}."
    )
    raise job.error(message, header.line, InputError if depths or len(positions) > 1 else UnrecognisedError, fixes)


def _is_yearly(positions: dict[str, int], data: Rows, job: Job) -> bool:
    """Whether dated rows are maxima. Readings too may name their year, and an option may be for another file."""
    names_years = "year" in positions and not positions.keys() & {"month", "time", "day_of_year"}
    if not positions.keys() & {"year", "date"} or not (names_years or job.options.duration_hours):
        return False

    def texts(role: str) -> list[str]:
        return data.column(positions[role]).to_pylist() if role in positions else [""] * len(data)

    years = [str(re.findall("[12][0-9]{3}", text)[:1]) for text in texts("year" if "year" in positions else "date")]
    gauge_years = len(set(zip(texts("gauge_id"), years, strict=True)))
    if not job.options.duration_hours:
        return len(data) < 2 * gauge_years and not job.options.step_hours
    is_sparse = len(data) < _ROWS_A_YEAR_OF_READINGS * gauge_years
    return is_sparse and (names_years or len(set(years)) > 1 or len(data) == gauge_years)
