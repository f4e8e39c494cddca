"""When each row's reading ended, and how long it lasted, from whichever columns say so."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.cells import Rows
from rarerain._readers.dates import Dates
from rarerain._readers.job import Job
from rarerain._readers.layout import Layout
from rarerain._readers.measures import Measures
from rarerain._readers.units import MINUTES_PER_UNIT


class Stamps:
    """Reads the dates and times of one table of readings."""

    def __init__(self, layout: Layout, measures: Measures, job: Job, distinct: Callable[[int], set[str]]) -> None:
        """`distinct` gives all the texts of a column."""
        self._layout, self._positions, self._measures, self._job = layout, layout.positions, measures, job
        self._role = next((role for role in ("ends_at", "date", "time") if role in self._positions), "")
        self._is_in_parts = self._role in ("", "time") and layout.has_days_in_parts
        self.dates = Dates(
            job.options.date_order, lambda: distinct(self._positions[self._role]), job.options.first_year
        )
        job.times_are_exact = self._role == "ends_at"

    def days(self, rows: Rows) -> pa.Array:
        """With their times, if the same cells hold those."""
        positions = self._positions
        if not self._is_in_parts:
            return fields.moments(rows, positions[self._role], self.dates, self._job, self._role)
        if {"month", "day"} <= positions.keys():
            return fields.days_from_parts(rows, positions["year"], positions["month"], positions["day"], self._job)
        return fields.days_from_parts(rows, positions["year"], None, positions["day_of_year"], self._job)

    def readings(self, rows: Rows) -> dict[str, Any]:
        """The columns `at` and `span_minutes`. A separate time of day is added to its row's date."""
        at, layout = self.days(rows), self._layout
        if "time" in self._positions and (self._is_in_parts or self._role == "date"):
            clock = layout.parsed(rows, "time", self._clock_parser(rows), pa.duration("us"), self._job)
            self._job.times_are_utc |= layout.any_cell(rows, "time", fields.WITH_OFFSET)
            if "minute" in self._positions and not layout.any_cell(rows, "time", ":|[0-9]{3}$"):
                clock = pc.add(clock, layout.parsed(rows, "minute", fields.minute_of_hour, clock.type, self._job))
            if timedelta(days=1) in clock.unique().to_pylist():
                self._job.says_midnight_ends_day()
            at = pc.add(pc.floor_temporal(at, unit="day"), clock)
        return {"at": at, "span_minutes": self._spans(rows, at)}

    def _clock_parser(self, rows: Rows) -> Callable[[str], timedelta]:
        """Among times such as 930 and 2345, 15 is a quarter past midnight."""
        if self._layout.any_cell(rows, "time", "^ *[0-9]{3,4} *$"):
            return lambda text: fields.time_of_day(text.zfill(4) if text.isdigit() else text)
        return fields.time_of_day

    def _spans(self, rows: Rows, ends: pa.Array) -> Any:
        """How long each reading lasted, where the table says. Any column that could mark a total is used."""
        layout, job = self._layout, self._job
        if layout.any_cell(rows, "starts_at", "[0-9]{4}[-/.]|[-/. ][0-9]{4}"):
            starts = fields.moments(rows, self._positions["starts_at"], self.dates, job, "the start")
            return fields.minutes_between(starts, ends, rows, job)
        is_span = "span" in self._positions and (
            not layout.headings[self._positions["span"]].is_called("period")
            or layout.unit("span") in MINUTES_PER_UNIT
            or layout.any_cell(rows, "span", "(?i)[0-9] ?(d|h|min)")
        )
        return self._measures.minutes(rows, "span" if is_span else "step", job.options.step_hours)
