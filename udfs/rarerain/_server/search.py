"""Finding a place from what someone types or pastes: coordinates, a gauge, a site, a catchment or a town."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rarerain._geography.towns import closeness, folded, offsets_km, towns_called
from rarerain._readers.numbers import Numbers
from rarerain._sql import Connection, run

_MOST_FOUND, _MOST_OF_THE_STORE = 10, 6
_MOST_TOWNS_RANKED = 300
_NEAR_KM = 200
# A link can hold both a pin and the centre of its view. The pin comes first.
_IN_A_LINK = [
    re.compile(rf"{before}(-?\d+\.\d+)(?:{between})(-?\d+\.\d+)")
    for before, between in (
        (".*!3d", "!4d"),
        ("mlat=", "&mlon="),
        ("(?:[?&](?:q|query)=|geo:)", ",|%2C"),
        (r"(?:@|[?&]ll=|#map=\d+/)", ",|%2C|/"),
    )
]
_LABELS = re.compile(r"\b(lat|lon|lng|long)(?:itude)?\b\s*[:=]?", re.IGNORECASE)


class Found(NamedTuple):
    """One result. `kind` is coordinates, town, gauge, site or catchment, and only the last three have an `id`."""

    kind: str
    id: str | None
    name: str
    detail: str
    latitude: float
    longitude: float


class Finder:
    """The names of one snapshot."""

    def __init__(self, connection: Connection) -> None:
        self._own = [Found(*row) for row in run(connection, "queries/named_places").fetchall()]
        self._names = [(folded(one.id or ""), folded(one.name)) for one in self._own]
        self._gauges = np.array([one[-2:] for one in self._own if one.kind == "gauge"]).reshape(-1, 2).T

    def find(self, text: str) -> list[Found]:
        """The likeliest first."""
        if places := self._at_coordinates(text):
            # Two whole numbers may also be a gauge's id, such as 12-345.
            return [*(one for score, one in self._of_the_store(text) if score == 3), *places]
        ranked = sorted([*self._of_the_store(text), *self._towns(text)], key=lambda pair: -pair[0])
        return [one for _, one in ranked[:_MOST_FOUND]]

    def _of_the_store(self, text: str) -> list[tuple[float, Found]]:
        if not (typed := folded(text)):
            return []
        scores = [
            max(closeness(typed, own_id), closeness(typed, name), len(typed) > 3 and typed in own_id)
            for own_id, name in self._names
        ]
        best = sorted((at for at, score in enumerate(scores) if score), key=lambda at: -scores[at])
        return [(scores[at], self._own[at]) for at in best[:_MOST_OF_THE_STORE]]

    def _towns(self, text: str) -> list[tuple[float, Found]]:
        """A town among the gauges comes before a larger one elsewhere, and before the gauges named after it."""
        ranked = []
        for score, town in towns_called(text, _MOST_TOWNS_RANKED):
            is_near = self._is_near_gauges(town.latitude, town.longitude)
            detail = town.region + " (far from the gauges)" * (not is_near)
            rank = score - 2.5 * (not is_near) + math.log10(town.population + 10) / 20
            ranked.append((rank, Found("town", None, town.name, detail, town.latitude, town.longitude)))
        return ranked

    def _at_coordinates(self, text: str) -> list[Found]:
        """Latitude comes first. The other order is offered too, and named, where only that makes sense."""
        as_typed, swapped = coordinates_in(text)
        if swapped and as_typed and (self._is_near_gauges(*as_typed) or not self._is_near_gauges(*swapped)):
            swapped = None
        readings = (as_typed, "Latitude and longitude"), (swapped, "Read with the longitude first")
        return [
            Found("coordinates", None, f"{place[0]:.10g}, {place[1]:.10g}", how, *place)
            for place, how in readings
            if place
        ]

    def _is_near_gauges(self, latitude: float, longitude: float) -> bool:
        return bool((np.hypot(*offsets_km(self._gauges[0], self._gauges[1], latitude, longitude)) < _NEAR_KM).any())


Place = tuple[float, float]


def coordinates_in(text: str) -> tuple[Place | None, Place | None]:
    """The latitude and longitude if the text gives them in that order, and if it gives them in the other."""
    if link := next(filter(None, (pattern.search(text) for pattern in _IN_A_LINK)), None):
        return _place(link[1], link[2]), None
    labels = [label.lower() for label in _LABELS.findall(text)]
    text = _LABELS.sub(" ", text).strip(" \t\n()[]")
    gaps = [gap for mark in (";", r",\s", ",", r"(?<=[NSEWnsew])\s*", r"\s+") for gap in re.finditer(mark, text)]
    for gap in gaps:
        first, second = text[: gap.start()].strip(" ,"), text[gap.end() :].strip(" ,")
        # 42 39 73 45 could be split in three places, so only halves of one form are taken.
        if len(re.findall(r"[\d.,]+", first)) == len(re.findall(r"[\d.,]+", second)):
            as_typed = _place(first, second) if labels[:1] in ([], ["lat"]) else None
            swapped = _place(second, first) if labels[:1] != ["lat"] else None
            if as_typed or swapped:
                return as_typed, swapped
    return None, None


def _place(latitude: str, longitude: str) -> Place | None:
    numbers = Numbers("comma" if "," in latitude + longitude else "point")
    with suppress(ValueError):
        north, east = numbers.degrees(latitude, "ns"), numbers.degrees(longitude, "ew")
        if north is not None and east is not None and abs(north) <= 90 and abs(east) <= 180:
            return round(north, 6), round(east, 6)
    return None
