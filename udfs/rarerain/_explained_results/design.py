"""The answer for a place or a catchment, in the words that the web page and the report share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from rarerain._explained_results.catchment import CatchmentTable
from rarerain._explained_results.notices import Notice, as_notice, in_plain_words
from rarerain._explained_results.place import PlaceTable, Row
from rarerain._geography.towns import whereabouts
from rarerain._registry import ALL_METHODS
from rarerain._settings import DAYS_IN_MONTH, YearSettings
from rarerain._sql import Connection
from rarerain._terms import Terms, per_year
from rarerain._wording import MONTHS, coordinates_text, duration_text

_SIMULATED = "These gauges are simulated. Do not design with these numbers."


@dataclass(frozen=True)
class Design:
    """A table of design rainfall with all that its reader should be told."""

    point: PlaceTable
    """For a catchment, that of its centroid."""
    catchment: CatchmentTable | None
    year: YearSettings
    is_simulated: bool

    @property
    def terms(self) -> Terms:
        return self.point.terms

    @property
    def rows(self) -> list[Row]:
        return self.catchment.rows if self.catchment else self.point.rows

    @cached_property
    def by_duration(self) -> dict[float, list[Row]]:
        hours = dict.fromkeys(row["duration_hours"] for row in self.rows)
        return {one: [row for row in self.rows if row["duration_hours"] == one] for one in hours}

    @property
    def place(self) -> tuple[float, float]:
        return self.point.rows[0]["latitude"], self.point.rows[0]["longitude"]

    @cached_property
    def location(self) -> str:
        """Such as "40° N, 105.4° W, 11 km west of Boulder, Colorado, United States"."""
        place = (round(degrees, 4 if self.catchment else 10) for degrees in self.place)
        where = ", ".join(filter(None, [coordinates_text(*place), whereabouts(*self.place)]))
        return f"{self.catchment.catchment['area_km2']:,.1f} km², centred on {where}" if self.catchment else where

    @property
    def methods(self) -> list[str]:
        """More than one, if another stands in at some durations."""
        return list(dict.fromkeys(row["method"] for row in self.rows if row["depth_mm"] is not None))

    @property
    def method_in_words(self) -> str:
        return " ".join(f"{ALL_METHODS[name].title} {ALL_METHODS[name].summary}." for name in self.methods)

    @property
    def notes(self) -> list[str]:
        """Those that are not given as warnings."""
        if self.catchment:
            return [self.catchment.note] if self.methods else []
        return [as_notice(note).plain for note in self.point.notes if note not in self.point.borrowed_tail]

    def in_terms(self, terms: Terms) -> Self:
        """The same depths in other units, with no new fit."""
        point = replace(self.point, cautions=replace(self.point.cautions, terms=terms))
        return replace(self, point=point, catchment=self.catchment and replace(self.catchment, terms=terms))

    def nearest_row(self, hours: float, return_period: float) -> Row:
        """The row of the nearest duration, and then of the nearest return period."""

        def distance(row: Row) -> tuple[float, float]:
            return abs(row["duration_hours"] - hours), abs(math.log(row["return_period"] / return_period))

        return min(self.rows, key=distance)

    def storm_in_words(self, row: Row) -> str:
        return f"{self.terms.rarity_adjective(row['return_period'])}, {duration_text(row['duration_hours'])}"

    def warnings(self, chief: Row, others: Iterable[str] = ()) -> list[Notice]:
        """All of them in plain words, with those that bear on the `chief` row first."""
        own = self.catchment.warnings if self.catchment else []
        frequent = self.point.frequent_notes if chief["from_peaks"] is not None else []
        at_point = [*self.point.warnings, *self.point.borrowed_tail, *frequent]
        topics = {as_notice(warning).topic for warning in (*own, *at_point)}
        others = [warning for warning in others if as_notice(warning).topic not in topics]
        if self.catchment:
            said = {as_notice(warning).plain for warning in own}
            at_point = [
                Notice(notice, f"{notice.plain} This is at the catchment's centre.", notice.hours)
                for notice in map(as_notice, at_point)
                if notice.plain not in said and notice not in self.point.prefaces
            ]
        found = [*[_SIMULATED] * self.is_simulated, *self._season(), *self._beyond(chief), *own, *at_point, *others]
        plain = in_plain_words(found, list(self.by_duration))
        return sorted(plain, key=lambda notice: not notice.bears_on(chief["duration_hours"]))

    def _season(self) -> list[str]:
        if len(months := self.year.months) == 12:
            return []
        return [
            f"Only the rain of {MONTHS[months[0]]} to {MONTHS[months[-1]]} is counted. If heavy rain also falls in "
            "other months, the depths for a whole year are greater than these."
        ]

    def _beyond(self, chief: Row) -> list[str]:
        if not chief["extrapolated"]:
            return []
        return [
            f"The {self.storm_in_words(chief)} {self.terms.quantity} lies beyond what the records can show. It comes "
            "from extending the curve, so it depends on the method more than on the gauges."
        ]


def chance_in_words(return_period: float) -> str:
    """It completes "This much rain ..."."""
    if return_period < 2:
        return f"is exceeded about {per_year(return_period):.2g} times a year".replace(" 1 times", " once")
    return f"has a {100 / return_period:.3g}% chance of being exceeded in any one year"


def holds_simulated_gauges(connection: Connection) -> bool:
    """Whether any gauge came from `simulate_network`, which names them all so."""
    return bool(connection.execute("from gauges where starts_with(name, 'Simulated gauge') limit 1").fetchall())


def year_in_words(year: YearSettings) -> str:
    """A sentence that says when a year starts and ends, and which number it takes."""
    first, last = year.start_month, (year.start_month - 2) % 12 + 1
    end = "the end of" if last == 2 else DAYS_IN_MONTH[last - 1]
    named = f", and takes the number of the year in which it {year.named_by}s" * (first > 1)
    return f"Each year runs from 1 {MONTHS[first]} to {end} {MONTHS[last]}{named}."
