"""Reading an agency's table of readings from a description of it. The descriptions are in `tables.py`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa

from rarerain._errors import UnrecognisedError
from rarerain._readers import fields
from rarerain._readers.agencies.totals import with_totals
from rarerain._readers.cells import Grid
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, last_places, named_grid_rows
from rarerain._statistics.arrays import Flags

Meaning = Literal["missing", "bad", "suspect", "unchecked", "total", "within a total"]


class Series(NamedTuple):
    """One kind of reading that a format can hold. Columns are named in lower case."""

    depth: str
    time: str
    """A column of dates or times, or "year, month, day"."""
    minutes: int
    ends_after_hours: float = 0
    """How long after its time stamp a reading ends."""
    quality: str = ""
    """The column of its codes."""
    only: str = ""
    """A pattern that the gauge's cell must match, where one table can hold several kinds."""


@dataclass(frozen=True)
class Described:
    """An agency's format: its header, its columns of rain, and what its codes mean. It serves as a reader."""

    NAME: str
    HEADER: str
    """A pattern for its header, with the cells joined by commas."""
    gauge: str
    series: tuple[Series, ...]
    unit: str = "mm"
    codes: Mapping[str, Meaning] = field(default_factory=dict)
    """What the codes of a series' quality column mean. Any other is good."""
    other_codes: Mapping[str, Mapping[str, Meaning]] = field(default_factory=dict)
    """The same for further columns, by name."""
    dry: tuple[str, ...] = ()
    """Depths that are written for a trace, or for no rain."""
    days: str = ""
    """A column of how many days each reading lasted."""
    digits: int = 0
    """The length of its station numbers, whose leading zeros a spreadsheet drops."""
    id_pattern: str = ""
    """Finds the id in the gauge's cell, or in the titles if there is no such column."""
    place: tuple[str, ...] = ()
    """The columns of the name, latitude, longitude and perhaps elevation."""
    date_order: str = ""

    def read(self, grid: Grid, job: Job) -> Iterator[Batch]:
        """The readings of each described series, and the gauges' places. A file with no rain is refused."""
        dates = Dates(
            job.options.date_order or self.date_order, lambda: self._distinct_dates(grid, job), job.options.first_year
        )
        places: dict[str, Batch] = {}
        waiting: list[tuple[pa.Table, Flags, Flags]] = []
        has_rain = False
        for whole in named_grid_rows(grid, job, self.HEADER):
            for series, table in self._series(whole.where(whole.rows.filled > 1)):  # A lone cell is a footnote.
                has_rain, ids = True, self._ids(table, grid)
                readings = self._readings(table, series, ids, dates)
                places |= last_places(table, ids, self.place)
                if "total" in self.codes.values() and series.minutes == 1440:
                    is_total = self._marked(table, series, "total")
                    waiting.append((readings, is_total, self._marked(table, series, "within a total")))
                else:
                    yield Batch("readings", readings)
        if not has_rain:
            wanted = ", ".join(dict.fromkeys(series.depth for series in self.series))
            message = f"this {self.NAME} file holds no rainfall ({wanted}). Download it again with rainfall included."
            raise job.error(message, kind=UnrecognisedError)
        if waiting:
            tables, are_totals, are_within = zip(*waiting, strict=True)
            yield with_totals(pa.concat_tables(tables), np.concatenate(are_totals), np.concatenate(are_within))
        yield from places.values()

    def _series(self, table: Named) -> Iterator[tuple[Series, Named]]:
        for series in self.series:
            if all(name in table for name in (series.depth, *series.time.split(", "))):
                own = table.where(table.rows.matches(table.at(self.gauge), series.only)) if series.only else table
                if len(own.rows):
                    yield series, own
                if not series.only:
                    return

    def _readings(self, table: Named, series: Series, ids: Any, dates: Dates) -> pa.Table:
        job = table.job
        if ", " in series.time:
            at = fields.days_from_parts(table.rows, table.at("year"), table.at("month"), table.at("day"), job)
        else:
            at = table.moments(series.time, dates)
        depths_mm = table.depths(series.depth, self.unit, self.dry)
        depths_mm[self._marked(table, series, "missing")] = np.nan
        if (self._marked(table, series, "unchecked") & ~np.isnan(depths_mm)).any():
            job.note("Some readings have not yet been checked by their agency. They were loaded.")
        steps = table.numbers(self.days, _days) if self.days else 1
        return Batch.of(
            "readings",
            table.rows.lines,
            gauge_id=ids,
            at=fields.later(at, hours=series.ends_after_hours),
            span_minutes=np.broadcast_to(series.minutes * steps, len(at)).astype(int),
            depth_mm=depths_mm,
            rejected=self._marked(table, series, "bad"),
            suspect=self._marked(table, series, "suspect") | self._marked(table, series, "within a total"),
        ).table

    def _marked(self, table: Named, series: Series, meaning: str) -> Flags:
        found = np.zeros(len(table.rows), np.bool_)
        for name, codes in {series.quality: self.codes, **self.other_codes}.items():
            if name and name in table and (wanted := {code for code in codes if codes[code] == meaning}):
                found |= table.coded(name, *wanted)
        return found

    def _ids(self, table: Named, grid: Grid) -> pa.Array:
        def identifier(text: str) -> str:
            found = re.search(self.id_pattern, text) if self.id_pattern else None
            return fields.station_number(found[1] if found else text, self.digits)

        if self.gauge in table or not self.id_pattern:
            return table.parsed(self.gauge, identifier, pa.string())
        titles = " ".join(cell for row in next(grid.read()).cells[:40].to_pylist() for cell in row[:20])
        found = re.search(self.id_pattern, titles)
        if not (gauge_id := found[1] if found else table.job.options.gauge_id):
            message = "its titles no longer name the station. Give its number with --gauge-id."
            raise table.job.error(message, fixes=[{"gauge_id": "ID"}])
        return pa.repeat(gauge_id, len(table.rows))

    def _distinct_dates(self, grid: Grid, job: Job) -> set[str]:
        tables = named_grid_rows(grid, job, self.HEADER)
        return {text for whole in tables for one, table in self._series(whole) for text in table.distinct(one.time)}


def _days(text: str) -> int:
    """It is often blank on dry days."""
    return max(fields.whole_number(text or "1", 0, 366, "a number of days"), 1)
