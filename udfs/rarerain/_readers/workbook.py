"""Excel workbooks. Each sheet is a table of its own."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import compress, count, islice, repeat
from operator import attrgetter, is_not
from typing import Any

from rarerain._errors import InputError
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.source import Source

MAX_COLUMNS = 5000
MAX_CELLS = 50_000_000
_MAX_ROWS = 2**20
_ROWS_MEASURED = 300
_SPARE_COLUMNS = 8


def sheet_names(source: Source) -> list[str]:
    """Those of the visible worksheets. Hidden ones are never loaded."""
    with _opened(source) as workbook:
        return [sheet.title for sheet in workbook.worksheets if sheet.sheet_state == "visible"]


def sheet_grid(source: Source, name: str) -> Grid:
    """One sheet as rows of text, as wide as the table at its top."""

    def read() -> Iterator[Rows]:
        with _opened(source) as workbook:
            sheet = workbook[name]
            sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
            # A cell that is merely formatted makes its row that long, so the table's width is taken from its top.
            top = islice(filter(None, islice(sheet.iter_rows(), _MAX_ROWS)), _ROWS_MEASURED)
            width = max((_last_filled(row) for row in top), default=0)
            if width > MAX_COLUMNS:
                raise source.error(f"sheet {name} has more than the limit of {MAX_COLUMNS:,} columns. Save it as CSV.")
            yield from Rows.batched(_padded(sheet.iter_rows(max_col=width + _SPARE_COLUMNS), source))

    return Grid(read)


def _last_filled(row: Sequence[Any]) -> int:
    return max(compress(count(1), map(is_not, map(attrgetter("value"), row), repeat(None))), default=0)


def _padded(rows: Iterator[Any], source: Source) -> Iterator[tuple[int, list[str]]]:
    """Blank cells at the end of a row are kept as far as the rows above had any."""
    width = cells = 0
    for number, row in zip(range(1, _MAX_ROWS + 1), rows, strict=False):
        if (cells := cells + len(row)) > MAX_CELLS:
            raise source.error(f"a sheet has more than the limit of {MAX_CELLS:,} cells. Save it as CSV.")
        if filled := _last_filled(row):
            width = max(width, filled)
            yield number, [_text(cell) for cell in row[:width]]


def _text(cell: Any) -> str:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # An id, as the sheet shows it.
    return "" if cell.value is None else str(cell.value)


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # It remarks on styles and other things that we never read.
    try:
        with (
            source.open() as stream,
            closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as workbook,
        ):
            yield workbook
    except InputError:
        raise
    except Exception as error:  # openpyxl reports damage with whatever error it happens to meet.
        raise source.error(f"the workbook is damaged ({error}). Save it again as .xlsx or CSV.") from None
