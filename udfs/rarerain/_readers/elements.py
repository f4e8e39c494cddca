"""Long tables in which a column says what each row measures, or in which unit."""

import re

import pyarrow as pa

from rarerain._readers.cells import Rows
from rarerain._readers.headings import heading_of
from rarerain._readers.job import Job
from rarerain._readers.layout import Layout
from rarerain._readers.vocabulary import names_other_weather, unaccented

_RAIN = re.compile(r"rain|precip|prcp|pluie|niederschl|regen|lluvia|chuva|^(rr|ppt?)(?![a-z])")


def rows_of_rain(rows: Rows, layout: Layout, job: Job) -> Rows:
    """Leave out those of temperature, wind and the like. Beside rows of rain, any other measure is left out too."""
    for role in layout.positions.keys() & {"element", "unit"} if layout.kind in ("readings", "maxima") else ():
        position = layout.positions[role]
        texts = rows.distinct(position)
        if role == "unit":
            others = {text for text in texts if names_other_weather("", text)}
        elif any(map(_is_rain, texts)):
            others = {text for text in texts if not _is_rain(text)}
        else:
            others = {text for text in texts if heading_of(text).is_other_weather}
        for text in sorted(others)[:8]:
            job.note(f"The rows of {text[:40]!r} were left out, as they are not rain.")
        if others:
            rows = rows.where(~rows.parsed(position, others.__contains__, pa.bool_(), job, role).to_numpy(False))
    return rows


def _is_rain(text: str) -> bool:
    return bool(_RAIN.search(unaccented(text))) and not re.search("(?i)dur|dauer|days|type", text)
