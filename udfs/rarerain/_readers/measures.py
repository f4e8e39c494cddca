"""A table's depths and durations, in the unit that their cell, row, heading or title gives, or else an option."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.cells import Rows
from rarerain._readers.job import Job
from rarerain._readers.layout import Layout
from rarerain._readers.numbers import Numbers
from rarerain._readers.units import MINUTES_PER_UNIT, MM_PER_UNIT, must_be_mm, names_a_scale, rate_of, unit_of


@dataclass(frozen=True)
class Measures:
    """Reads the columns of one table that have units, as millimetres and as minutes."""

    layout: Layout
    numbers: Numbers
    job: Job
    evident_unit: str | None = None
    """The unit that the depths themselves show, where nothing names one: mm, or tips."""

    def depths(self, rows: Rows, position: int, minutes: Any = None, by_day: bool = False) -> pa.Array:
        """Intensities become depths over `minutes`, which is a column, one number, or None if unknown."""
        heading = self.layout.headings[position]
        if heading.role == "tips" or (self.evident_unit == "tips" and heading.role != "mean_annual"):
            return self._tips(rows, position)
        of_units = None if heading.role == "mean_annual" else self._column_of_units(rows, _is_of_depth)
        unit = heading.unit if heading.names_depth_unit or of_units is not None else self._title_unit() or heading.unit
        if not unit and heading.role != "mean_annual":
            unit = self.job.options.units or self.evident_unit
        if unit and (rate := rate_of(unit)) and of_units is None:
            depths = rows.parsed(position, lambda text: self._rate(text, rate[0]), pa.float64(), self.job, heading.text)
            if heading.role == "mean_annual" and rate[1] in ("year", "yr", "y", "a", "annum"):
                return depths
            if by_day and minutes is None and unit_of(rate[1]) == "days":
                minutes = 1440
            return pc.round(pc.multiply(depths, self._times_of_rate(heading.text, unit, rate[1], minutes)), 6)
        if given := self.job.options.units:
            if unit in MM_PER_UNIT and given != unit:
                self.job.note(f"The file says that its depths are in {unit}, so --units {given} was not applied to it.")
            elif not (unit and names_a_scale(unit)) and unit not in MM_PER_UNIT and given in MM_PER_UNIT:
                unit = given
        self.job.understood["depths in"] = unit if unit and of_units is None else "the unit beside each"
        return self._parsed(rows, position, of_units, self.numbers.depth_mm, unit, pa.float64())

    def minutes(self, rows: Rows, role: str, default_hours: float) -> Any:
        """A column of durations, steps or spans. A table without it gets the default, or None if that is 0."""
        if role not in self.layout.positions:
            return round(default_hours * 60) or None
        position = self.layout.positions[role]
        heading = self.layout.headings[position]
        unit = heading.unit or ("days" if "days" in heading.text.lower() else self.job.options.duration_units)

        def parse(text: str, unit: str | None) -> int | None:
            if role == "span" and re.fullmatch(r"(0+([.,]0*)?)?", text):  # Often left so on days that are no total.
                return round(default_hours * 60) or (1440 if unit == "days" else None)
            if role == "step" and self.layout.kind == "maxima" and re.fullmatch(r"(?i)0+([.,]0*)?|sliding", text):
                return 0
            if role == "duration":
                return fields.required(lambda text: self.numbers.minutes(text, unit))(text)
            return self.numbers.minutes(text, unit)

        of_units = None if heading.unit else self._column_of_units(rows, lambda text: unit_of(text) in MINUTES_PER_UNIT)
        return self._parsed(rows, position, of_units, parse, unit, pa.int32())

    def _tips(self, rows: Rows, position: int) -> pa.Array:
        counts = rows.parsed(position, lambda text: self.numbers.depth_mm(text, "mm"), pa.float64(), self.job, "tips")
        return pc.round(pc.multiply(counts, tip_mm(self.job, self.layout.header.line)), 6)

    def _rate(self, text: str, unit: str) -> float | None:
        if text[:1].isdigit() and self.numbers.with_unit(text)[1]:
            raise ValueError("is a depth among intensities. Correct it, or the unit in the heading or title.")
        return self.numbers.depth_mm(text, unit)

    def _title_unit(self) -> str | None:
        unit, given = self.layout.title_unit, self.job.options.units
        if unit in MM_PER_UNIT and given and given != unit:
            raise self.job.error(
                f"the title gives the unit as {unit}, but --units as {given}. Name the right one in the heading.",
                self.layout.header.last_line,
            )
        if unit:
            self.job.note(f"The depths were read as {unit}, from the title. A unit in the heading would come first.")
        return unit

    def _times_of_rate(self, name: str, unit: str, per: str, minutes: Any) -> Any:
        line, per_minutes = self.layout.header.last_line or None, MINUTES_PER_UNIT.get(unit_of(per) or "")
        has_totals = self.layout.kind == "readings" and "span" in self.layout.positions
        if not per_minutes or has_totals or self.layout.kind not in ("maxima", "readings"):
            raise self.job.error(f"{name} is in {unit!r}, not a unit of depth. Name one in the heading.", line)
        if minutes is None or (isinstance(minutes, pa.Array) and minutes.null_count):
            raise self.job.error(
                f"{name} is an intensity, in {unit}. Give the time that each lasted with --step-hours.",
                line,
                fixes=[{"step_hours": "HOURS"}],
            )
        self.job.note(f"Intensities in {unit} were turned into depths.")
        self.job.understood["depths in"] = unit
        return pc.divide(pc.cast(minutes, pa.float64()), per_minutes)

    def _parsed(
        self,
        rows: Rows,
        position: int,
        of_units: int | None,
        parse: Callable[[str, str | None], Any],
        unit: str | None,
        kind: pa.DataType,
    ) -> pa.Array:
        label = self.layout.headings[position].text
        if of_units is None:
            return rows.parsed(position, lambda text: parse(text, unit), kind, self.job, label)

        def parse_both(both: str) -> Any:
            text, _, own = both[:-1].rpartition("[")
            return parse(text.strip(), unit_of(own) or (f"[{own}]" if own.strip() else unit))

        joined = pc.binary_join_element_wise(rows.column(position), " [", rows.column(of_units), "]", "")
        return Rows.of_cells(rows.lines, joined).parsed(0, parse_both, kind, self.job, label)

    def _column_of_units(self, rows: Rows, is_of_this_kind: Callable[[str], bool]) -> int | None:
        """A column headed Unit describes the depths or the durations, as its own cells show."""
        position = self.layout.positions.get("unit")
        if position is not None and any(map(is_of_this_kind, rows.column(position).unique().to_pylist())):
            return position
        return None


def evident_unit(rows: Rows | None, layout: Layout, numbers: Numbers, job: Job) -> str | None:
    """What the first `rows` show the depths to be in, if the table does not say.

    Given --tip-mm, whole numbers count tips. Headings such as 1 to 31 have no room for a unit, so mm need not be named
    there if nothing else could be true.
    """
    if not rows or layout.kind != "readings" or not layout.depths or not (layout.across or job.options.tip_mm):
        return None
    if layout.title_unit or "unit" in layout.positions or layout.headings[layout.depths[0].position].names_depth_unit:
        return None

    def number(text: str) -> float | None:
        with suppress(ValueError):
            return numbers.depth_mm(text, "mm")
        return None

    depths = np.concatenate(
        [rows.parsed(one.position, number, pa.float64(), job, "").to_numpy(False) for one in layout.depths]
    )
    if job.options.tip_mm and not np.any(depths % 1 > 0):
        job.note(f"Its whole numbers were read as counts of tips, of {job.options.tip_mm:g} mm each.")
        return "tips"
    if job.options.units or not layout.across or layout.headings[layout.depths[0].position].unit:
        return None
    if not must_be_mm(depths, len(depths) * layout.across.step_minutes / 1440):
        return None
    job.note("It names no unit. Its depths are far too large for inches, and were read as mm. Use --units if not.")
    return "mm"


def tip_mm(job: Job, line: int | None) -> float:
    """For a file that counts tips."""
    if not job.options.tip_mm:
        raise job.error(
            "it counts the tips of a bucket, but does not say how much rain one is. Give that with --tip-mm. Most "
            "buckets hold 0.2 mm, or 0.254 mm (0.01 inch).",
            line,
            fixes=[{"tip_mm": 0.2}, {"tip_mm": 0.254}],
        )
    job.understood["depths in"] = f"tips of {job.options.tip_mm:g} mm"
    return job.options.tip_mm


def _is_of_depth(text: str) -> bool:
    return unit_of(text) in MM_PER_UNIT or bool(rate_of(text.strip()))
