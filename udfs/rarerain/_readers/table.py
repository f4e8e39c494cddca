"""Any table with named columns, to batches of gauges, sites or maxima."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers.cells import Grid, Rows
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.layout import find_layout
from rarerain._readers.numbers import Numbers, decimal_mark

_NUMERIC_ROLES = ("latitude", "longitude", "elevation", "mean_annual", "duration", "step", "depth")
_TOTAL = r"(?i)^\s*(grand )?totals?:?\s*$"
_REMARK = r"^\s*(#|```)"


def read_table(grid: Grid, job: Job) -> Iterator[Batch]:
    table = _Table(grid, job)
    for rows in table.data():
        yield from table.batches(rows)


class _Table:
    def __init__(self, grid: Grid, job: Job) -> None:
        self.grid, self.job = grid, job
        first = next(grid.read(), None) or next(Rows.batched([(1, [])]))
        self.layout = find_layout(first, job, header_is_first=grid.typed)
        self.positions = self.layout.positions
        self.numbers = Numbers(job.options.decimal or self._decimal_mark())
        self.dates = Dates(job.options.date_order, lambda: self._distinct(self.positions["date"]))
        self._describe()

    def data(self) -> Iterator[Rows]:
        """The rows below the header, less blank ones, remarks and totals."""
        for rows in self.grid.read():
            rows = rows.where((rows.lines > self.layout.last_line) & (rows.filled > 0))
            if len(rows) and not self.grid.typed:
                rows = self._without_remarks(rows)
                self._check_widths(rows)
            if len(rows):
                yield rows

    def batches(self, rows: Rows) -> Iterator[Batch]:
        kind = self.layout.kind
        if kind == "sites":
            yield Batch.of(
                kind,
                rows.lines,
                site_id=self._column(rows, "site_id", _identifier, pa.string()),
                **self._place(rows),
            )
            return
        gauge_id = self._column(rows, "gauge_id", _identifier, pa.string(), self.job.options.gauge_id)
        if {"latitude", "longitude"} <= self.positions.keys():
            yield Batch.of("gauges", rows.lines, gauge_id=gauge_id, **self._place(rows))
        if kind == "maxima":
            options = self.job.options
            yield Batch.of(
                kind,
                rows.lines,
                gauge_id=gauge_id,
                duration_minutes=self._minutes(rows, "duration", options.duration_hours),
                water_year=self._column(rows, "year", self._year, pa.int32()),
                depth_mm=self._depths(rows, "depth"),
                occurred_on=self._column(rows, "date", self.dates.day, pa.date32()),
                step_minutes=self._minutes(rows, "step", options.step_hours),
            )

    def _place(self, rows: Rows) -> dict[str, Any]:
        def degrees(role: str, hemispheres: str) -> Any:
            parse = _required(lambda text: self.numbers.degrees(text, hemispheres))
            return self._column(rows, role, parse, pa.float64())

        return {
            "name": self._column(rows, "name", _name, pa.string()),
            "latitude": degrees("latitude", "ns"),
            "longitude": degrees("longitude", "ew"),
            "elevation_m": self._column(
                rows,
                "elevation",
                lambda text: self.numbers.metres(text, self._unit("elevation")),
                pa.float64(),
            ),
            "mean_annual_mm": self._depths(rows, "mean_annual"),
        }

    def _column(
        self, rows: Rows, role: str, parse: Callable[[str], Any], arrow_type: pa.DataType, default: Any = None
    ) -> Any:
        if role not in self.positions:
            return default
        position = self.positions[role]
        return rows.parsed(position, parse, arrow_type, self.job, self.layout.headings[position].text)

    def _unit(self, role: str) -> str | None:
        return self.layout.headings[self.positions[role]].unit if role in self.positions else None

    def _depths(self, rows: Rows, role: str) -> Any:
        given, declared = self.job.options.units, self._unit(role) or self.layout.title_unit
        if given and declared and given != declared:
            self.job.note(f"The file says that its depths are in {declared}, so --units {given} was not applied to it.")
        return self._column(rows, role, lambda text: self.numbers.depth_mm(text, declared or given), pa.float64())

    def _minutes(self, rows: Rows, role: str, default_hours: float) -> Any:
        unit = self._unit(role) or self.job.options.duration_units

        def parse(text: str) -> int | None:
            return self.numbers.minutes(text, unit)

        return self._column(
            rows,
            role,
            _required(parse) if role == "duration" else parse,
            pa.int32(),
            round(default_hours * 60) or None,
        )

    def _year(self, text: str) -> int:
        year = _required(self.numbers.plain)(text)
        if not 1000 <= year <= 9999 or year % 1:
            raise ValueError("is not a year of four digits. Correct it.")
        return int(year)

    def _distinct(self, position: int) -> set[str]:
        return {text for rows in self.data() for text in rows.column(position).unique().to_pylist()}

    def _decimal_mark(self) -> str:
        """Judged from the first rows. A later number that disagrees is refused."""
        rows = next(self.data(), None)
        numeric = [self.positions[role] for role in _NUMERIC_ROLES if role in self.positions]
        return (
            decimal_mark(text for at in numeric for text in rows.column(at).unique()[:2000].to_pylist()) if rows else ""
        )

    def _without_remarks(self, rows: Rows) -> Rows:
        first = rows.column(0).dictionary_encode()
        totals, remarks = (
            pc.match_substring_regex(first.dictionary, pattern).to_numpy(zero_copy_only=False)[first.indices.to_numpy()]
            for pattern in (_TOTAL, _REMARK)
        )
        for line in rows.lines[totals][:3]:
            self.job.note(f"The row of totals on {self.job.line_word} {line} was left out.")
        return rows.where(~(totals | (remarks & (rows.filled == 1))))

    def _check_widths(self, rows: Rows) -> None:
        width = len(self.layout.headings)
        wide = rows.where(rows.widths > width)
        spilt = wide.filled > Rows(wide.lines, pc.list_slice(wide.cells, 0, width)).filled
        if spilt.any():
            raise self.job.error(
                f"the row has more cells than the {width} that the header names. "
                "Put quotes round any name or number that holds the separator.",
                int(wide.lines[spilt.argmax()]),
            )
        if np.any(rows.widths < width):
            self.job.note("Some rows have fewer cells than the header. The cells that they lack were taken as blank.")

    def _describe(self) -> None:
        headings = self.layout.headings
        used = (
            f"{headings[at].text} as {role}" + (f" ({unit})" if (unit := self._unit(role)) else "")
            for role, at in sorted(self.positions.items(), key=lambda pair: pair[1])
        )
        self.job.understood["columns"] = ", ".join(used)
        if ignored := [
            heading.text for at, heading in enumerate(headings) if at not in self.positions.values() and heading.text
        ]:
            self.job.understood["ignored"] = ", ".join(ignored)
        if "elevation" in self.positions and not self._unit("elevation"):
            self.job.note("The elevation column names no unit, and was read as metres. Head it elevation_ft for feet.")


def _required(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        value = parse(text)
        if value is None:
            raise ValueError("is a missing value where one is needed. Fill it in, or remove the row.")
        return value

    return checked


def _name(text: str) -> str | None:
    return unicodedata.normalize("NFC", text.replace("\0", "").replace("\xa0", " ")).strip() or None


def _identifier(text: str) -> str:
    if not text or len(text) > 200 or re.search(r"[\x00-\x1f\x7f]", text):
        raise ValueError("cannot be an id. An id has 1 to 200 characters, on one line.")
    return unicodedata.normalize("NFC", text.replace("\xa0", " "))
