"""The reading of one file: what a reader is given, and what it gives back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import pyarrow as pa

from rarerain._errors import Fix, InputError, RarerainError, needing
from rarerain._readers.options import ReadOptions
from rarerain._settings import YearSettings

MOST_DRY_STEPS = 50_000_000
"""How many steps that have no row one command may fill in."""

_PLACE = {
    "name": pa.string(),
    "latitude": pa.float64(),
    "longitude": pa.float64(),
    "elevation_m": pa.float64(),
    "mean_annual_mm": pa.float64(),
}

# The source marks the value as bad, or as one that may be.
_QUALITY = {"rejected": pa.bool_(), "suspect": pa.bool_()}

COLUMNS = {
    "descriptors": {"kind": pa.string(), "id": pa.string(), "name": pa.string(), "value": pa.float64()},
    # A data file's own word on where its gauge stands is incidental, and yields to any gauges file.
    "gauges": {"gauge_id": pa.string(), **_PLACE, "incidental": pa.bool_()},
    "sites": {"site_id": pa.string(), **_PLACE},
    "catchments": {
        "catchment_id": pa.string(),
        "name": pa.string(),
        "latitude": pa.float64(),
        "longitude": pa.float64(),
        "area_km2": pa.float64(),
        "geometry": pa.string(),
    },
    "warming": {
        "scenario": pa.string(),
        "year": pa.int32(),
        "central_k": pa.float64(),
        "lower_k": pa.float64(),
        "upper_k": pa.float64(),
    },
    "maxima": {
        "gauge_id": pa.string(),
        "duration_minutes": pa.int32(),
        "water_year": pa.int32(),
        "depth_mm": pa.float64(),
        "occurred_on": pa.date32(),
        # 0 for a window that slides freely, and NULL where nobody has said.
        "step_minutes": pa.int32(),
        **_QUALITY,
    },
    "readings": {
        "gauge_id": pa.string(),
        # The end of the reading, unless Job.times_are_exact is false.
        "at": pa.timestamp("us"),
        # Above a day for a multi-day total, and NULL where it must be told from the times.
        "span_minutes": pa.int32(),
        "depth_mm": pa.float64(),
        **_QUALITY,
        # Only for a total of several steps that are shorter than a day.
        "step_minutes": pa.int32(),
        # The cell holds nothing, not even a mark for a missing value. Only --absent-is-dry asks.
        "is_empty": pa.bool_(),
    },
}


class Batch(NamedTuple):
    """Typed rows of one of the kinds in `COLUMNS`, each with the line that it came from."""

    kind: str
    table: pa.Table

    @classmethod
    def of(cls, kind: str, line: Any, /, **columns: Any) -> Self:
        """Rows from these lines. A single value fills its column, and a column left out is NULL."""
        arrays = {"line": pa.array(line, pa.int64())}
        for name, arrow_type in COLUMNS[kind].items():
            values = columns.pop(name, None)
            if isinstance(values, pa.Array | pa.ChunkedArray):
                arrays[name] = values.cast(arrow_type)
            elif isinstance(values, str) or not hasattr(values, "__len__"):
                arrays[name] = pa.repeat(pa.scalar(values, arrow_type), len(line))
            else:
                arrays[name] = pa.array(values, arrow_type, from_pandas=True)
        assert not columns, f"{kind} have no {list(columns)}"
        return cls(kind, pa.table(arrays))


@dataclass
class Job:
    """One file's name and options, and what its reader finds out about it on the way."""

    name: str
    options: ReadOptions
    year: YearSettings
    """The store's definition, as changed by the options or by the file's own declaration."""
    declares_year: bool = False
    given: frozenset[str] = frozenset()
    """The options that the user gave, even at their defaults."""
    times_are_exact: bool = True
    times_are_utc: bool = False
    """Or on another clock that the file or its format fixes, so that --timezone does not apply to it."""
    holds_tips: bool = False
    """Its format has a row for each tip of a bucket."""
    lists_only_rain: bool = False
    """Its format leaves out the dry steps."""
    version: int | None = None
    """Where an agency publishes a record both before and after checking it, the checked one is higher."""
    sample: list[list[str]] = field(default_factory=list)
    """The header, what each column was taken for, and the first rows. A refusal shows them."""
    first_rows: list[dict[str, str | None]] = field(default_factory=list)
    """As they were parsed."""
    columns_found: set[str] = field(default_factory=set)
    """Those of the names given with --column that the file has."""
    line_word: str = "line"
    """What the user's editor calls the numbers in errors."""
    understood: dict[str, str] = field(default_factory=dict)
    """How the file was read: its format, its columns, its units."""
    notes: list[str] = field(default_factory=list)
    """What the user should know even when the load succeeds."""

    def where(self, line: int | None = None) -> str:
        """The file and the line, as a message starts. Some formats count rows or features in place of lines."""
        return self.name if line is None else f"{self.name}, {self.line_word} {line}"

    def error(
        self, message: str, line: int | None = None, kind: type[InputError] = InputError, fixes: Sequence[Fix] = ()
    ) -> InputError:
        """An error to raise, led by the file and the line. `fixes` are options of `load` that would settle it."""
        return kind(f"{self.where(line)}: {message}", self.name, fixes=fixes)

    @contextmanager
    def needing(self, extra: str, kind_of_file: str) -> Iterator[None]:
        """Round an import. As a fault of this file, a missing library holds up no other in the inbox."""
        try:
            with needing(extra):
                yield
        except RarerainError as error:
            raise self.error(f"this is {kind_of_file}. {error}") from None

    def cell_error(self, label: str, text: str, error: ValueError, line: int | None) -> InputError:
        """An error that quotes a cell, and ends with what its parser said of it."""
        shown = f"is {text.strip()[:60]!r}, which" if text.strip() else "is blank, and"
        return self.error(f"{label} {shown} {error}", line, fixes=getattr(error, "fixes", ()))

    def declare_year(self, start_month: int) -> None:
        """The file declares whole years that start in this month."""
        self.year = replace(self.year, start_month=start_month, season_first_month=0, season_last_month=0)
        self.declares_year = True

    def note(self, message: str) -> None:
        """Add a sentence to the load's report, unless it is there already."""
        if message not in self.notes:
            self.notes.append(message)

    def says_midnight_ends_day(self) -> None:
        """A time of 24:00 shows that midnights are real times, and not bare dates."""
        self.times_are_exact |= self.options.time_marks != "start"
