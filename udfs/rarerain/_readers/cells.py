"""Rows of text cells that remember their line numbers. Every kind of table is first turned into these."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers.job import Job
from rarerain._statistics.arrays import Flags, Ints

_CELLS_PER_BATCH = 400_000


@dataclass(frozen=True)
class Rows:
    """A batch of rows, which may differ in width, with the line of the file that each came from."""

    lines: Ints
    cells: pa.ListArray

    @classmethod
    def batched(cls, numbered: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Self]:
        """Gather pairs of a line number and its cells into batches, with fewer rows where they are wide."""
        numbered, size = iter(numbered), 2000
        while batch := list(islice(numbered, size)):
            rows = cls(
                np.array([line for line, _ in batch]),
                pa.array([cells for _, cells in batch], pa.list_(pa.string())),
            )
            size = max(1, _CELLS_PER_BATCH // max(int(rows.widths.max()), 4))
            yield rows

    @classmethod
    def of_columns(cls, first_line: int, columns: list[pa.Array]) -> Self:
        """From columns of text of one length, with the rows numbered on from `first_line`."""
        count, width = len(columns[0]), len(columns)
        row_by_row = np.arange(count * width).reshape(width, count).T.ravel()
        offsets = pa.array(np.arange(count + 1, dtype=np.int32) * width)
        return cls(
            first_line + np.arange(count),
            pa.ListArray.from_arrays(offsets, pa.concat_arrays(columns).take(row_by_row)),
        )

    @classmethod
    def of_cells(cls, lines: Ints, cells: pa.Array) -> Self:
        """A table of one column."""
        return cls(lines, pa.ListArray.from_arrays(np.arange(len(cells) + 1, dtype=np.int32), cells))

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def _offsets(self) -> Ints:
        return self.cells.offsets.to_numpy().astype(np.int64)

    @cached_property
    def widths(self) -> Ints:
        """The number of cells in each row, blank ones included."""
        return np.diff(self._offsets)

    @cached_property
    def filled(self) -> Ints:
        """How many of each row's cells hold more than spaces."""
        values = self.cells.values
        has_text = pc.and_not(pc.cast(pc.binary_length(values), pa.bool_()), pc.utf8_is_space(values))
        return np.diff(np.append(0, np.cumsum(has_text.to_numpy(zero_copy_only=False)))[self._offsets])

    def column(self, position: int) -> pa.Array:
        """The cells at a position, with empty text where a row stops short."""
        short = self.widths <= position
        return self.cells.values.take(pa.array(self._offsets[:-1] + position, mask=short)).fill_null("")

    def with_column(self, position: int, cells: pa.Array) -> Self:
        """A copy with the cells at one position replaced. Rows too short to reach it stay as they are."""
        values, wide_enough = self.cells.values, np.flatnonzero(self.widths > position)
        chosen = np.arange(len(values))
        chosen[self._offsets[wide_enough] + position] = len(values) + wide_enough
        offsets = self._offsets.astype(np.int32)
        return type(self)(self.lines, pa.ListArray.from_arrays(offsets, pa.concat_arrays([values, cells]).take(chosen)))

    def first(self, count: int) -> Self:
        return type(self)(self.lines[:count], self.cells[:count])

    def distinct(self, position: int) -> list[str]:
        """The different texts in a column, each stripped of spaces."""
        return [text.strip() for text in self.column(position).unique().to_pylist()]

    def matches(self, position: int, pattern: str) -> Flags:
        """Whether each cell of a column holds a match of a regular expression."""
        encoded = self.column(position).dictionary_encode()
        return pc.match_substring_regex(encoded.dictionary, pattern).take(encoded.indices).to_numpy(False)

    def where(self, keep: Flags) -> Self:
        """Only the rows that are marked, which keep their line numbers."""
        return self if keep.all() else type(self)(self.lines[keep], self.cells.filter(keep))

    def parsed(
        self, position: int, parse: Callable[[str], Any], arrow_type: pa.DataType, job: Job, label: str
    ) -> pa.Array:
        """Parse a column. Each distinct text is parsed once, and a ValueError is reported with its line."""
        encoded = self.column(position).dictionary_encode()
        values = []
        for text in encoded.dictionary.to_pylist():
            try:
                values.append(parse(text.strip()))
            except ValueError as error:
                line = self.lines[pc.index(encoded.indices, len(values)).as_py()]
                raise job.cell_error(label, text, error, int(line)) from None
        return pa.array(values, arrow_type).take(encoded.indices)


@dataclass(frozen=True)
class Grid:
    """A table that can be read from the top any number of times."""

    read: Callable[[], Iterator[Rows]]
    typed: bool = False
    """Its first row is the header, and it held numbers as numbers."""
    separator: str = ""
    """What parted its cells, if it is text."""
