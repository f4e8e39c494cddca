"""The time of each cell in a table with days, months, hours or years across."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.across import DAY_CELL, Across, Column
from rarerain._readers.cells import Rows
from rarerain._readers.job import Job
from rarerain._readers.layout import Layout
from rarerain._readers.numbers import Numbers
from rarerain._readers.stamps import Stamps
from rarerain._readers.vocabulary import CALENDAR_YEAR, month_number, unaccented
from rarerain._statistics.arrays import Flags, Ints

_YEAR_OF_A_BLOCK = re.compile(r"(?:^|\b(?:year|annee|jahr|ano)\W*)((?:1[7-9]|20)[0-9]{2})(?![0-9/-])")
_YEAR_AT_THE_END = re.compile(r"(?<![0-9/.-])((?:1[7-9]|20)[0-9]{2})\]?$")
_MONTH_OF_A_YEAR = re.compile(r"([12][0-9]{3})[-/. ]?([0-9]{1,2})|([0-9]{1,2}|[a-z]+\.?)[-/. ]+([12][0-9]{3})")


class AcrossRows:
    """Takes a table's rows in order, since a typist writes the gauge or the year only where it changes."""

    def __init__(self, across: Across, layout: Layout, stamps: Stamps, numbers: Numbers, job: Job) -> None:
        self._across, self._layout, self._stamps, self._numbers, self._job = across, layout, stamps, numbers, job
        self._positions = layout.positions
        self._above: dict[str, str] = {}
        self._block_year = 0
        labels = [column.label for column in across.columns]
        # As October to September does. Months in any other order, such as by the alphabet, are of one calendar year.
        self._passes_new_year = 1 in labels[1:] and all(
            later == earlier % 12 + 1 for earlier, later in pairwise(labels)
        )
        if across.each == "month" and "year" not in self._positions:
            titles = [" ".join(row).strip() for row in (*layout.header.titles, layout.header.cells)]
            sheet = [job.name] if job.name.endswith("]") else []
            found = [_YEAR_OF_A_BLOCK.search(unaccented(text)) for text in titles[::-1]]
            found += [_YEAR_AT_THE_END.search(text) for text in sheet + titles]
            self._block_year = next((int(year[1]) for year in found if year), 0)

    def tidied(self, rows: Rows) -> tuple[Rows, Ints | None]:
        """The rows that hold readings, each filled in from above. With them, their years if titles gave those."""
        years = None
        if (day := self._across.day_position) is not None:
            is_day = rows.matches(day, DAY_CELL)
            years = None if "year" in self._positions else self._years_of_blocks(rows, is_day)[is_day]
            for line in rows.lines[~is_day & (rows.filled > 3) & ~rows.matches(day, "^ *[0-9]{4} *$")][:3]:
                self._job.note(f"The row on {self._job.line_word} {line} names no day, and was left out.")
            rows = rows.where(is_day)
        continues = rows.matches(self._positions["gauge_id"], r"^\s*$") if "gauge_id" in self._positions else True
        for role in self._positions.keys() & {"gauge_id", "year", "month", "latitude", "longitude"}:
            rows = self._filled_down(rows, role, True if role in ("year", "month") else continues)
        return rows, years

    def columns(self, rows: Rows, years: Ints | None) -> Iterator[tuple[Column, Flags, pa.Array]]:
        """Each column, with the rows in which its day is in the calendar, and the times of those."""
        each, columns = self._across.each, self._across.columns
        if each == "hour":
            days, every_row = pc.floor_temporal(self._stamps.days(rows), unit="day"), np.ones(len(rows), np.bool_)
            yield from ((column, every_row, fields.later(days, minutes=column.label)) for column in columns)
            return
        parts = self._parts(rows, years)
        for column in columns:
            own = parts | {each: np.full(len(rows), column.label)}
            if each == "month":
                own["year"] = own["year"] + self._years_on(column.label)
            days, exists = fields.calendar_days(own["year"], own["month"], own["day"])
            self._refuse_rain(rows.where(~exists), column)
            yield column, exists, pa.array(days[exists])

    def _parts(self, rows: Rows, years: Ints | None) -> dict[str, Any]:
        each, positions, job = self._across.each, self._positions, self._job
        if each == "day" and not {"year", "month"} <= positions.keys():
            position = positions.get("month", positions.get("date", 0))
            months = fields.whole_numbers(rows, position, self._month_of_a_year, job, "the month")
            return {"year": months // 12, "month": months % 12 + 1}
        parts: dict[str, Any] = {"year": years}
        parsers = {"year": self._year, "month": fields.month_of, "day": fields.day_of_month}
        positions = positions | ({"day": day} if (day := self._across.day_position) is not None else {})
        for role in parsers.keys() & positions.keys() - {each}:
            parts[role] = fields.whole_numbers(rows, positions[role], parsers[role], job, f"the {role}")
        return parts

    def _year(self, text: str) -> int:
        """For months across, the calendar year of the first column."""
        if self._across.each != "month":
            return fields.calendar_year(text)
        first, year = self._across.columns[0].label, self._job.year
        is_of_calendar = self._layout.headings[self._positions["year"]].is_called(*CALENDAR_YEAR)
        if re.fullmatch("[0-9]{4} ?[-/\u2013] ?[0-9]{2,4}", text) and self._passes_new_year:
            return int(text[:4])
        if not self._passes_new_year and (is_of_calendar or year.start_month == 1):
            return fields.calendar_year(text)
        if is_of_calendar or first != year.start_month or not self._passes_new_year:
            raise ValueError("leaves in doubt which calendar year each month is in. Write the years like 1979/80.")
        self._job.note(f"Its years were read as the store's: {year.description}.")
        return fields.calendar_year(text) - year.name_offset

    def _years_on(self, month: int) -> int:
        return int(self._passes_new_year and month < self._across.columns[0].label)

    def _month_of_a_year(self, text: str) -> int:
        """Counted from the start of year 0."""
        if found := _MONTH_OF_A_YEAR.fullmatch(unaccented(text)):
            name = found[2] or found[3]
            return 12 * int(found[1] or found[4]) + (month_number(name) or fields.month_of(name)) - 1
        if found := re.fullmatch("([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([12][0-9]{3})", text):  # One of the two is 1.
            text = f"{found[3]}-{max(int(found[1]), int(found[2]))}-1"
        with suppress(ValueError):
            if day := self._stamps.dates.day(text):
                return 12 * day.year + day.month - 1
        raise ValueError("does not give both a year and a month. Add a column headed Year, or write it like 2024-01.")

    def _years_of_blocks(self, rows: Rows, is_day: Flags) -> Ints:
        years = np.full(len(rows), self._block_year)
        for row in np.flatnonzero(~is_day):
            if found := _YEAR_OF_A_BLOCK.search(unaccented(" ".join(rows.cells[row].as_py()).strip())):
                years[row:] = self._block_year = int(found[1])
        if not years[is_day].all() or self._passes_new_year:
            raise self._job.error(
                "nothing says which calendar year these days are in. Add a column headed Year.", int(rows.lines[0])
            )
        return years

    def _filled_down(self, rows: Rows, role: str, allowed: Any) -> Rows:
        position = self._positions[role]
        cells, blank = rows.column(position), rows.matches(position, r"^\s*$") & allowed
        if blank.any():
            latest = np.maximum.accumulate(np.where(blank, 0, np.arange(1, len(rows) + 1)))
            cells = pa.concat_arrays([pa.array([self._above.get(role, "")]), cells]).take(latest)
            rows = rows.with_column(position, cells)
        if len(rows):
            self._above[role] = cells[-1].as_py()
        return rows

    def _refuse_rain(self, rows: Rows, column: Column) -> None:
        """A day such as 30 February holds a blank, a zero or a filler. Rain there means that a row has slipped."""

        def check(text: str) -> None:
            depth_mm = None
            with suppress(ValueError):
                depth_mm = self._numbers.depth_mm(text, "mm")
            if depth_mm and depth_mm > 0 and not re.fullmatch(r"([789])(?:[.,]?\1)+(?:[.,]0*)?", text):
                raise ValueError("is rain on a day that is not in the calendar. Check that no cell has slipped.")

        if len(rows):
            rows.parsed(
                column.position, check, pa.null(), self._job, f"column {self._layout.headings[column.position].cell}"
            )
