"""Long tables in which a column says what each row measures, or in which unit."""

import re
from collections.abc import Callable

import pyarrow as pa

from rarerain._readers.cells import Rows
from rarerain._readers.headings import heading_of
from rarerain._readers.job import Job
from rarerain._readers.layout import Layout
from rarerain._readers.vocabulary import names_other_weather, unaccented
from rarerain._wording import listed

_RAIN = re.compile(r"rain|precip|prcp|pluie|niederschl|regen|lluvia|chuva|^(rr|ppt?)(?![a-z])")


def other_measures(layout: Layout, distinct: Callable[[int], set[str]], job: Job) -> dict[int, set[str]]:
    """By column, the texts that mark a row of temperature, wind or the like. Beside rain, any other measure does."""
    found = {}
    for role in ("element", "unit") if layout.kind in ("readings", "maxima") else ():
        if (position := layout.positions.get(role)) is None:
            continue
        texts = {text.strip() for text in distinct(position)} - {""}
        if role == "unit":
            others = {text for text in texts if names_other_weather("", text)}
        elif any(map(_is_rain, texts)):
            others = {text for text in texts if not _is_rain(text)}
        else:
            others = {text for text in texts if heading_of(text).is_other_weather}
        if others:
            found[position] = others
            job.note(f"These rows were left out, as they are not rain: {listed(sorted(text[:40] for text in others))}.")
    return found


def without(rows: Rows, others: dict[int, set[str]], job: Job) -> Rows:
    """Leave out the rows that have, at any of these positions, one of the texts given for it."""
    for position, texts in others.items():
        rows = rows.where(~rows.parsed(position, texts.__contains__, pa.bool_(), job, "").to_numpy(False))
    return rows


def _is_rain(text: str) -> bool:
    return bool(_RAIN.search(unaccented(text))) and not re.search("(?i)dur|dauer|days|type", text)
