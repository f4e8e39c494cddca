"""Any table with named columns, long or wide, to batches."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pyarrow as pa

from rarerain._readers import fields
from rarerain._readers.across_rows import AcrossRows
from rarerain._readers.body import body_rows
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.elements import other_measures, without
from rarerain._readers.job import Batch, Job
from rarerain._readers.kinds import Depths
from rarerain._readers.layout import Layout, find_layout
from rarerain._readers.measures import Measures, evident_unit, tip_mm
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._readers.places import NUMBER, places
from rarerain._readers.quality import Quality
from rarerain._readers.stamps import Stamps
from rarerain._wording import listed

_NUMERIC_ROLES = (
    "latitude",
    "longitude",
    "easting",
    "northing",
    "elevation",
    "mean_annual",
    "duration",
    "step",
    "span",
)
_DASH = "^ *(-+|\u2013|\u2014|\\.) *$"


def read_table(grid: Grid, first: Rows | None, job: Job) -> Iterator[Batch]:
    """`first` is the grid's first batch of rows."""
    table = _Table(grid, first or next(Rows.batched([(1, [])])), job)
    for rows in table.data():
        yield from table.batches(rows)
    table.quality.note_unknown_codes()


def _dry_mark(rows: Rows | None, layout: Layout) -> str:
    """The pattern of a cell that --absent-is-dry takes as dry. A typist who uses a dash leaves gaps blank."""
    has_dashes = rows and any(rows.matches(column.position, _DASH).any() for column in layout.depths[:50])
    return _DASH if has_dashes else r"^\s*$"


class _Table:
    def __init__(self, grid: Grid, first: Rows, job: Job) -> None:
        self.grid, self.job = grid, job
        self.layout = layout = find_layout(first, job, header_is_first=grid.typed)
        self.positions = layout.positions
        self._other_measures: dict[int, set[str]] = {}  # Empty while all the rows are looked through for them.
        self._other_measures = other_measures(layout, self._distinct, job)
        opening = next(self.data(), None)
        self._dry_mark = _dry_mark(opening, layout) if job.options.absent_is_dry and layout.kind == "readings" else ""
        missing = (*job.options.missing, *(".",) * bool(self._dry_mark))
        self.numbers = Numbers(job.options.decimal or self._decimal_mark(opening), missing)
        self.measures = Measures(layout, self.numbers, job, evident_unit(opening, layout, self.numbers, job))
        self.quality = Quality(job)
        self.stamps = Stamps(layout, self.measures, job, self._distinct)
        self.across = layout.across and AcrossRows(layout.across, layout, self.stamps, self.numbers, job)
        job.times_are_exact |= bool(layout.across and layout.across.each == "hour")
        self._descriptor_names = self._find_descriptors()
        self._describe(first.where(first.lines > layout.header.last_line))

    def data(self) -> Iterator[Rows]:
        header = self.layout.header
        cells = header.cells if header.headings[0].cell else []  # A repeat is found by its first cell.
        body = body_rows(self.grid, self.job, header.last_line, len(header.headings), cells)
        return filter(len, (without(rows, self._other_measures, self.job) for rows in body))

    def batches(self, rows: Rows) -> Iterator[Batch]:
        kind, job = self.layout.kind, self.job
        rows, years = self.across.tidied(rows) if self.across else (rows, None)
        if not len(rows):
            return
        if kind == "sites":
            site_id = self.layout.parsed(rows, "site_id", fields.identifier, pa.string(), job)
            yield Batch.of(kind, rows.lines, site_id=site_id, **places(rows, self.measures))
            yield from self._descriptors(rows, "site", site_id)
            return
        gauge_id = self.layout.parsed(rows, "gauge_id", fields.identifier, pa.string(), job) or job.options.gauge_id
        if {"latitude", "longitude"} <= self.positions.keys() or {"easting", "northing"} <= self.positions.keys():
            yield Batch.of("gauges", rows.lines, gauge_id=gauge_id, **places(rows, self.measures))
        if kind == "gauges":
            yield from self._descriptors(rows, "gauge", gauge_id)
        elif self.across:
            yield from self._across(rows, years, gauge_id)
        else:
            yield from self._down(rows, gauge_id)

    def _down(self, rows: Rows, gauge_id: Any) -> Iterator[Batch]:
        """Each row is of one time."""
        kind = self.layout.kind
        shared = {"gauge_id": gauge_id} | (self._maxima(rows) if kind == "maxima" else self.stamps.readings(rows))
        shared |= self._marks(rows, self.positions.get("quality"))
        by_day = kind == "readings" and fields.are_bare_dates(shared["at"])
        if not self.layout.depths:
            self.job.holds_tips = True
            yield Batch.of(kind, rows.lines, depth_mm=tip_mm(self.job, None), **shared)
        for column in self.layout.depths:
            about = shared | self._in_heading(column)
            minutes = about["duration_minutes" if kind == "maxima" else "span_minutes"]
            depths = self.measures.depths(rows, column.position, minutes, by_day)
            yield Batch.of(kind, rows.lines, depth_mm=depths, **about, **self._emptiness(rows, column.position))

    def _across(self, rows: Rows, years: Any, gauge_id: Any) -> Iterator[Batch]:
        assert self.across and self.layout.across
        minutes = self.layout.across.step_minutes
        for column, exists, at in self.across.columns(rows, years):
            own = rows.where(exists)
            yield Batch.of(
                "readings",
                own.lines,
                gauge_id=gauge_id if isinstance(gauge_id, str) else gauge_id.filter(exists),
                at=at,
                span_minutes=minutes,
                depth_mm=self.measures.depths(own, column.position, minutes),
                **self._marks(own, column.quality or self.positions.get("quality")),
                **self._emptiness(own, column.position),
            )

    def _marks(self, rows: Rows, position: int | None) -> dict[str, Any]:
        return {} if position is None else self.quality.marks(rows, position)

    def _emptiness(self, rows: Rows, position: int) -> dict[str, Any]:
        return {"is_empty": rows.matches(position, self._dry_mark)} if self._dry_mark else {}

    def _descriptors(self, rows: Rows, kind: str, ids: Any) -> Iterator[Batch]:
        for position, name in self._descriptor_names.items():
            values = rows.parsed(position, self.numbers.plain, pa.float64(), self.job, name)
            yield Batch.of("descriptors", rows.lines, kind=kind, id=ids, name=name, value=values)

    def _find_descriptors(self) -> dict[int, str]:
        """The other columns of a table of places that hold nothing but numbers, under plain names."""
        found: dict[int, str] = {}
        for position, heading in enumerate(self.layout.headings if self.layout.kind in ("gauges", "sites") else []):
            name = re.sub(r"\W+", "_", f"{heading.text} {heading.unit or ''}".lower()).strip("_")
            is_spare = heading.is_foreign and position not in self.positions.values()
            if (
                (is_spare or heading.role in (None, "span", "unit", "quality", "element"))
                and name
                and name not in found.values()
            ):
                with suppress(ValueError):
                    if {self.numbers.plain(text.strip()) for text in self._distinct(position)} - {None}:
                        found[position] = name
        return found

    def _maxima(self, rows: Rows) -> dict[str, Any]:
        layout, job, day = self.layout, self.job, fields.required(self.stamps.dates.day)
        if "year" in self.positions:
            years = layout.parsed(rows, "year", lambda text: fields.year_of(text, job.year), pa.int32(), job)
        else:
            years = layout.parsed(rows, "date", lambda text: job.year.year_of(day(text)), pa.int32(), job)
        return {
            "duration_minutes": self.measures.minutes(rows, "duration", job.options.duration_hours),
            "water_year": years,
            "occurred_on": layout.parsed(rows, "date", self.stamps.dates.day, pa.date32(), job),
            "step_minutes": self.measures.minutes(rows, "step", job.options.step_hours),
        }

    def _in_heading(self, column: Depths) -> dict[str, Any]:
        try:
            if column.year:
                return {"water_year": fields.year_of(column.year, self.job.year)}
            if column.gauge_id:
                return {"gauge_id": fields.identifier(column.gauge_id)}
        except ValueError as error:
            text = column.year or column.gauge_id or ""
            raise self.job.cell_error("a heading", text, error, self.layout.header.last_line) from None
        return {"duration_minutes": column.minutes} if column.minutes else {}

    def _distinct(self, position: int) -> set[str]:
        return {text for rows in self.data() for text in rows.column(position).unique().to_pylist()}

    def _decimal_mark(self, rows: Rows | None) -> str:
        """Judged from the first rows. A later number that disagrees is refused."""
        numeric = [self.positions[role] for role in _NUMERIC_ROLES if role in self.positions]
        numeric += [column.position for column in self.layout.depths[:50]]
        if not rows:
            return ""
        return decimal_mark({text for at in numeric for text in rows.column(at).unique()[:2000].to_pylist()})

    def _describe(self, first: Rows) -> None:
        headings, depths, across = self.layout.headings, self.layout.depths, self.layout.across
        roles = {at: role for role, at in self.positions.items()} | dict.fromkeys(
            self._descriptor_names, "a descriptor"
        )
        described = [f"{headings[at].text} as {role}" for at, role in sorted(roles.items())]
        is_wide = bool(depths and any(depths[0][1:]))
        if is_wide or across:
            each = (
                across.each if across else "gauge" if depths[0].gauge_id else "year" if depths[0].year else "duration"
            )
            described.append(f"{len(depths)} columns of depths, one for each {'step' if each == 'hour' else each}")
        self.job.understood["columns"] = ", ".join(described)
        used: set[int | None] = {*roles, *(column.position for column in depths)}
        used |= {across.day_position, *(column.quality for column in across.columns)} if across else set()
        if ignored := [at for at, heading in enumerate(headings) if at not in used and heading.text]:
            self.job.understood["ignored"] = ", ".join(headings[at].text for at in ignored)
        if is_wide:
            self._note_columns(first, ignored)
        if self.numbers.decimal == "comma":
            self.job.understood["decimal mark"] = "comma"
        if "elevation" in self.positions and not self.layout.unit("elevation"):
            self.job.note("The elevation column names no unit, and was read as metres. Head it elevation_ft for feet.")

    def _note_columns(self, first: Rows, ignored: list[int]) -> None:
        """Any column of a wide table could hold depths, so say what was made of them."""
        if gauges := [column.gauge_id for column in self.layout.depths if column.gauge_id]:
            self.job.note(f"Each column was taken for a gauge: {listed(gauges)}.")
        if numeric := [at for at in ignored if first.matches(at, NUMBER).any()]:
            why = (
                "they were not taken for rain" if gauges else "their headings name no duration such as 24 h, nor a year"
            )
            self.job.note(f"Left out, as {why}: {listed([self.layout.headings[at].cell for at in numeric])}.")
