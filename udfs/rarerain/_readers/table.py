"""Any table with named columns, long or wide, to batches."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.body import body_rows
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.kinds import Depths
from rarerain._readers.layout import find_layout
from rarerain._readers.measures import Measures
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.quality import Quality
from rarerain._readers.units import MINUTES_PER_UNIT, hemisphere_of
from rarerain._wording import listed

_NUMERIC_ROLES = ("latitude", "longitude", "elevation", "mean_annual", "duration", "step", "span")
_NUMBER = "^ *[0-9][0-9.,]* *$"


def read_table(grid: Grid, first: Rows | None, job: Job) -> Iterator[Batch]:
    """`first` is the grid's first batch of rows."""
    table = _Table(grid, first or next(Rows.batched([(1, [])])), job)
    for rows in table.data():
        yield from table.batches(rows)
    table.quality.note_unknown_codes()


class _Table:
    def __init__(self, grid: Grid, first: Rows, job: Job) -> None:
        self.grid, self.job = grid, job
        self.layout = find_layout(first, job, header_is_first=grid.typed)
        self.positions = self.layout.positions
        self.numbers = Numbers(job.options.decimal or self._decimal_mark())
        self.measures, self.quality = Measures(self.layout, self.numbers, job), Quality(job)
        self.date_role = next((role for role in ("ends_at", "date", "time") if role in self.positions), "")
        self.dates = Dates(job.options.date_order, lambda: self._distinct(self.positions[self.date_role]))
        job.times_are_exact = self.date_role == "ends_at"
        self._descriptor_names = self._find_descriptors()
        self._describe(first.where(first.lines > self.layout.last_line))

    def data(self) -> Iterator[Rows]:
        layout = self.layout
        header = layout.header if layout.headings[0].cell else []  # A repeat is found by its first cell.
        return body_rows(self.grid, self.job, layout.last_line, len(layout.headings), header)

    def batches(self, rows: Rows) -> Iterator[Batch]:
        kind = self.layout.kind
        if kind == "sites":
            site_id = self._column(rows, "site_id", fields.identifier, pa.string())
            yield Batch.of(kind, rows.lines, site_id=site_id, **self._place(rows))
            yield from self._descriptors(rows, "site", site_id)
            return
        gauge_id = self._column(rows, "gauge_id", fields.identifier, pa.string(), self.job.options.gauge_id)
        if {"latitude", "longitude"} <= self.positions.keys():
            yield Batch.of("gauges", rows.lines, gauge_id=gauge_id, **self._place(rows))
        if kind == "gauges":
            yield from self._descriptors(rows, "gauge", gauge_id)
        else:
            shared = {"gauge_id": gauge_id} | (self._maxima(rows) if kind == "maxima" else self._readings(rows))
            if "quality" in self.positions:
                shared |= self.quality.marks(rows, self.positions["quality"])
            by_day = kind == "readings" and fields.are_bare_dates(shared["at"])
            for column in self.layout.depths:
                about = shared | self._in_heading(column)
                minutes = about["duration_minutes" if kind == "maxima" else "span_minutes"]
                depths = self.measures.depths(rows, column.position, minutes, by_day)
                yield Batch.of(kind, rows.lines, depth_mm=depths, **about)

    def _place(self, rows: Rows) -> dict[str, Any]:
        def degrees(role: str, hemispheres: str) -> Any:
            in_heading = hemisphere_of(self._unit(role) or "")
            doubtful = "positive" in (self._unit(role) or "") or self._any_cell(rows, role, _NUMBER)
            if in_heading == hemispheres[1] and doubtful and self._any_cell(rows, role, "^ *[-\u2212]"):
                raise self.job.error(
                    f"the heading says {in_heading.upper()}, so the sign of a {role} is in doubt. Head it {role}, "
                    "with west and south negative.",
                    self.layout.last_line or None,
                )
            parse = fields.required(lambda text: self.numbers.degrees(text, hemispheres, in_heading))
            return self._column(rows, role, parse, pa.float64())

        height_unit = self._unit("elevation")
        return {
            "name": self._column(rows, "name", fields.name_of, pa.string()),
            "latitude": degrees("latitude", "ns"),
            "longitude": degrees("longitude", "ew"),
            "elevation_m": self._column(
                rows, "elevation", lambda text: self.numbers.metres(text, height_unit), pa.float64()
            ),
            "mean_annual_mm": self.measures.depths(rows, self.positions["mean_annual"])
            if "mean_annual" in self.positions
            else None,
        }

    def _descriptors(self, rows: Rows, kind: str, ids: Any) -> Iterator[Batch]:
        for position, name in self._descriptor_names.items():
            values = rows.parsed(position, self.numbers.plain, pa.float64(), self.job, name)
            yield Batch.of("descriptors", rows.lines, kind=kind, id=ids, name=name, value=values)

    def _find_descriptors(self) -> dict[int, str]:
        """The other columns of a table of places that hold nothing but numbers, under plain names."""
        found: dict[int, str] = {}
        for position, heading in enumerate(self.layout.headings if self.layout.kind in ("gauges", "sites") else []):
            name = re.sub(r"\W+", "_", f"{heading.text} {heading.unit or ''}".lower()).strip("_")
            if heading.role in (None, "span", "unit", "quality") and name and name not in found.values():
                with suppress(ValueError):
                    if {self.numbers.plain(text.strip()) for text in self._distinct(position)} - {None}:
                        found[position] = name
        return found

    def _maxima(self, rows: Rows) -> dict[str, Any]:
        definition, day = self.job.year, fields.required(self.dates.day)
        if "year" in self.positions:
            years = self._column(rows, "year", lambda text: fields.year_of(text, definition), pa.int32())
        else:
            years = self._column(rows, "date", lambda text: definition.year_of(day(text)), pa.int32())
        return {
            "duration_minutes": self.measures.minutes(rows, "duration", self.job.options.duration_hours),
            "water_year": years,
            "occurred_on": self._column(rows, "date", self.dates.day, pa.date32()),
            "step_minutes": self.measures.minutes(rows, "step", self.job.options.step_hours),
        }

    def _readings(self, rows: Rows) -> dict[str, Any]:
        in_parts = self.date_role in ("", "time") and self.positions.keys() >= {"year", "month", "day"}
        if in_parts:
            at = fields.days_from_parts(
                rows, self.positions["year"], self.positions["month"], self.positions["day"], self.job
            )
        else:
            at = fields.moments(rows, self.positions[self.date_role], self.dates, self.job, self.date_role)
        if "time" in self.positions and (in_parts or self.date_role == "date"):
            clock = self._column(rows, "time", fields.time_of_day, pa.duration("us"))
            self.job.times_are_utc |= self._any_cell(rows, "time", fields.WITH_OFFSET)
            if "minute" in self.positions and self.layout.headings[self.positions["time"]].is_called("hour"):
                clock = pc.add(clock, self._column(rows, "minute", fields.minute_of_hour, pa.duration("us")))
            if timedelta(days=1) in clock.unique().to_pylist():
                self.job.says_midnight_ends_day()
            at = pc.add(pc.floor_temporal(at, unit="day"), clock)
        return {"at": at, "span_minutes": self._spans(rows, at)}

    def _spans(self, rows: Rows, ends: pa.Array) -> Any:
        """How long each reading lasted, where the table says. Any column that could mark a total is used."""
        if self._any_cell(rows, "starts_at", "[0-9]{4}[-/.]|[-/. ][0-9]{4}"):
            starts = fields.moments(rows, self.positions["starts_at"], self.dates, self.job, "the start")
            return fields.minutes_between(starts, ends, rows, self.job)
        is_span = "span" in self.positions and (
            not self.layout.headings[self.positions["span"]].is_called("period")
            or self._unit("span") in MINUTES_PER_UNIT
            or self._any_cell(rows, "span", "(?i)[0-9] ?(d|h|min)")
        )
        return self.measures.minutes(rows, "span" if is_span else "step", self.job.options.step_hours)

    def _any_cell(self, rows: Rows, role: str, pattern: str) -> bool:
        return (
            role in self.positions
            and pc.any(pc.match_substring_regex(rows.column(self.positions[role]), pattern)).as_py()
        )

    def _in_heading(self, column: Depths) -> dict[str, Any]:
        try:
            if column.year:
                return {"water_year": fields.year_of(column.year, self.job.year)}
            if column.gauge_id:
                return {"gauge_id": fields.identifier(column.gauge_id)}
        except ValueError as error:
            raise self.job.error(
                f"a heading is {column.year or column.gauge_id!r}, which {error}", self.layout.last_line
            ) from None
        return {"duration_minutes": column.minutes} if column.minutes else {}

    def _column(
        self, rows: Rows, role: str, parse: Callable[[str], Any], arrow_type: pa.DataType, default: Any = None
    ) -> Any:
        if role not in self.positions:
            return default
        position = self.positions[role]
        return rows.parsed(position, parse, arrow_type, self.job, self.layout.headings[position].text)

    def _unit(self, role: str) -> str | None:
        return self.layout.headings[self.positions[role]].unit if role in self.positions else None

    def _distinct(self, position: int) -> set[str]:
        return {text for rows in self.data() for text in rows.column(position).unique().to_pylist()}

    def _decimal_mark(self) -> str:
        """Judged from the first rows. A later number that disagrees is refused."""
        rows = next(self.data(), None)
        numeric = [self.positions[role] for role in _NUMERIC_ROLES if role in self.positions]
        numeric += [column.position for column in self.layout.depths[:50]]
        return (
            decimal_mark(text for at in numeric for text in rows.column(at).unique()[:2000].to_pylist()) if rows else ""
        )

    def _describe(self, first: Rows) -> None:
        headings, depths = self.layout.headings, self.layout.depths
        roles = {at: role for role, at in self.positions.items()} | dict.fromkeys(
            self._descriptor_names, "a descriptor"
        )
        described = [f"{headings[at].text} as {role}" for at, role in sorted(roles.items())]
        is_wide = bool(depths and any(depths[0][1:]))
        if is_wide:
            each = "gauge" if depths[0].gauge_id else "year" if depths[0].year else "duration"
            described.append(f"{len(depths)} columns of depths, one for each {each}")
        self.job.understood["columns"] = ", ".join(described)
        used = roles.keys() | {column.position for column in depths}
        if ignored := [at for at, heading in enumerate(headings) if at not in used and heading.text]:
            self.job.understood["ignored"] = ", ".join(headings[at].text for at in ignored)
        if is_wide:
            self._note_columns(first, ignored)
        if self.numbers.decimal == "comma":
            self.job.understood["decimal mark"] = "comma"
        if "elevation" in self.positions and not self._unit("elevation"):
            self.job.note("The elevation column names no unit, and was read as metres. Head it elevation_ft for feet.")

    def _note_columns(self, first: Rows, ignored: list[int]) -> None:
        """Any column of a wide table could hold depths, so say what was made of them."""
        if gauges := [column.gauge_id for column in self.layout.depths if column.gauge_id]:
            self.job.note(f"Each column was taken for a gauge: {listed(gauges)}.")
        if numeric := [at for at in ignored if any(pc.match_substring_regex(first.column(at), _NUMBER).to_pylist())]:
            names = listed([self.layout.headings[at].cell for at in numeric])
            self.job.note(f"Left out, as their headings name no duration such as 24 h, nor a year: {names}.")
