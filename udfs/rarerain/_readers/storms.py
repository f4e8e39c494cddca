"""A storm catalogue as delimited text, with a row for each storm and area."""

import math
import unicodedata
from contextlib import suppress
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from rarerain._readers.dates import Dates
from rarerain._readers.delimited import delimited_grid
from rarerain._readers.headings import heading_of
from rarerain._readers.job import Job
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.options import ReadOptions
from rarerain._readers.source import Source
from rarerain._readers.units import unit_of
from rarerain._settings import YearSettings

_NEEDED = ("storm_id", "latitude", "longitude", "area_km2", "depth_mm")
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "area_km2": (0, 1e7),
    "depth_mm": (0.1, 10_000),
    "elongation": (1, 20),
    "orientation_degrees": (-360, 360),
}
_POINT_KM2 = 26  # Ten square miles, which American catalogues take as a point.
_OF_A_STORM = ("occurred_on", "latitude", "longitude", "elongation", "orientation_degrees")


def read_storms(path: Path, duration_hours: float) -> list[dict[str, Any]]:
    """The rows of a catalogue, checked. A file that states another unit or duration is refused."""
    source = Source.of_file(path)
    job = Job(source.name, ReadOptions(), YearSettings())
    lines = [
        (int(line), [cell.strip() for cell in cells])
        for rows in delimited_grid(source, job).read()
        for line, cells in zip(rows.lines, rows.cells.to_pylist(), strict=True)
        if "".join(cells).strip()
    ]
    headed = [[{"date": "occurred_on"}.get(name.lower(), name.lower()) for name in cells] for _, cells in lines[:10]]
    top = next((at for at, names in enumerate(headed) if all(names.count(name) == 1 for name in _NEEDED)), len(lines))
    if top >= len(lines) - 1:
        raise job.error(f"a catalogue needs a heading with {', '.join(_NEEDED)}, and a row for each storm and area.")
    for line, cells in lines[top + 1 :]:
        if any(cells[len(headed[top]) :]):
            raise job.error("there are more cells than headings. Quote any text that holds the separator.", line)
    texts = {line: dict(zip(headed[top], cells, strict=False)) for line, cells in lines[top + 1 :]}
    numbers = Numbers(decimal_mark(row.get(name, "") for row in texts.values() for name in _RANGES))
    _refuse_other_units(texts, numbers, duration_hours, job)
    dates = Dates(whole_column=lambda: [row.get("occurred_on", "") for row in texts.values()])
    found = sorted(
        ((_parsed(row, numbers, dates, job, line), line) for line, row in texts.items()),
        key=lambda pair: (pair[0]["storm_id"], pair[0]["area_km2"]),
    )
    for _, group in groupby(found, lambda pair: pair[0]["storm_id"]):
        storm = list(group)
        if len(storm) < 3 and storm[0][0]["area_km2"] > _POINT_KM2:
            raise job.error(
                "this storm needs its centre depth, as an area of 0, or depths at three areas.", storm[0][1]
            )
        for (smaller, other_line), (larger, line) in pairwise(storm):
            if smaller["area_km2"] == larger["area_km2"] or any(smaller[name] != larger[name] for name in _OF_A_STORM):
                raise job.error(
                    f"this repeats the area of line {other_line}, or gives its storm another date, centre or shape.",
                    line,
                )
            if larger["depth_mm"] > smaller["depth_mm"] * (1 + 1e-9):
                raise job.error(
                    f"the depth rises with area from line {other_line}. Give the mean depth over each area.", line
                )
    return [row for row, _ in found]


def _refuse_other_units(texts: dict[int, dict[str, str]], numbers: Numbers, duration_hours: float, job: Job) -> None:
    """Other columns are ignored, but not those that say that the depths are not what they are taken for."""
    headings = {name: heading_of(name) for name in set().union(*texts.values())}
    for line, row in texts.items():
        for name, text in row.items():
            heading = headings[name]
            if heading.role == "unit" and text and unit_of(text) != "mm":
                raise job.error(f"{name} is {text[:60]!r}, but a catalogue is in mm and km2. Convert it.", line)
            if heading.role == "duration" and text:
                with suppress(ValueError):
                    if numbers.minutes(text, heading.unit or "hours") == round(60 * duration_hours):
                        continue
                raise job.error(
                    f"{name} is {text[:60]!r}, but the catalogue is of {duration_hours:g} hours. Keep one duration "
                    "in a file, and give it with --duration.",
                    line,
                )


def _parsed(texts: dict[str, str], numbers: Numbers, dates: Dates, job: Job, line: int) -> dict[str, Any]:
    row: dict[str, Any] = {"storm_id": unicodedata.normalize("NFC", texts.get("storm_id", "")) or None}
    for name in ("storm_id", "occurred_on", *_RANGES):
        text, (low, high) = texts.get(name, ""), _RANGES.get(name, (-math.inf, math.inf))
        try:
            row.setdefault(
                name, dates.day(text) if name == "occurred_on" else numbers.plain(text) if name in _RANGES else None
            )
        except ValueError as error:
            raise job.error(f"{name} is {text[:60]!r}, which {error}", line) from None
        if row[name] is None and name in _NEEDED:
            raise job.error(f"{name} is missing. Fill it in, or remove the row.", line)
        if name in _RANGES and row[name] is not None and not low <= row[name] <= high:
            raise job.error(f"{name} must be from {low:g} to {high:,.0f}, not {text}.", line)
    return row
