"""Excel workbooks. Each sheet is a table of its own."""

import re
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from rarerain._errors import InputError
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.source import Source

_MAX_ROWS = 2**20


def sheet_names(source: Source) -> list[str]:
    with _opened(source) as workbook:
        return [sheet.title for sheet in workbook.worksheets if sheet.sheet_state == "visible"]


def sheet_grid(source: Source, name: str) -> Grid:
    def read() -> Iterator[Rows]:
        with _opened(source) as workbook:
            sheet = workbook[name]
            sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
            numbered = zip(range(1, _MAX_ROWS + 1), sheet.iter_rows(), strict=False)
            yield from Rows.batched(_padded(numbered))

    return Grid(read)


def _padded(numbered: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, list[str]]]:
    """A sheet leaves out the blank cells at the end of a row."""
    width = 0
    for number, row in numbered:
        if cells := [_text(cell) for cell in row]:
            width = max(width, min(len(cells), 200))
            yield number, cells + [""] * (width - len(cells))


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
