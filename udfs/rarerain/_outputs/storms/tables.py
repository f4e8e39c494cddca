"""Storms as plain rows, and as a workbook."""

import io
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from rarerain._csv_and_json import write_csv, write_json
from rarerain._explained_results.storms import DesignStorms, Storm
from rarerain._outputs.storms.steps import provenance, values_of
from rarerain._terms import Terms


def as_csv(made: DesignStorms, start: datetime) -> str:
    """A line for each step of each storm. Times are minutes into the storm, so `start` is not used."""
    write_csv(text := io.StringIO(), *_table(made))
    return text.getvalue()


def as_json(made: DesignStorms, start: datetime) -> str:
    """The rows of `as_csv`, as an array of objects."""
    write_json(text := io.StringIO(), *_table(made))
    return text.getvalue()


def workbook(made: DesignStorms, start: datetime) -> bytes:
    """A first sheet that lists the storms with their warnings, then one for each duration and rarity."""
    from openpyxl import Workbook

    book, terms = Workbook(write_only=True), made.terms
    headings = ["Storm", "Duration (h)", "Rarity", "Return period (years)", "Step (min)", f"Depth ({terms.units})"]
    listing: list[list[Any]] = [
        [
            *(one.name, one.duration_hours, terms.rarity_text(one.return_period), one.return_period, one.step_minutes),
            *(terms.as_depth.value(one.depth_mm), one.status, one.source, made.allowance_text(one) or None),
        ]
        for one in made.storms
    ]
    _sheet(
        book,
        "Storms",
        [*headings, "Status", "Shape", "For warming"],
        [*listing, [], *([line] for line in provenance(made))],
    )
    for storms in made.ensembles:
        first = storms[0]
        columns = _columns(storms, terms)
        steps = (
            [ends - first.step_minutes, ends, *values]
            for ends, *values in zip(first.ends_minutes, *columns.values(), strict=True)
        )
        title = first.name.removesuffix(f"_{first.member:02}" * (len(storms) > 1))
        _sheet(book, title[:31], ["Starts (min)", "Ends (min)", *columns], steps)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _columns(storms: list[Storm], terms: Terms) -> dict[str, list[float]]:
    if len(storms) > 1:
        return {f"{storm.name} ({terms.unit})": values_of(storm, terms) for storm in storms}
    depth, rate = Terms(terms.units), Terms(terms.units, intensity=True)
    return {
        depth.axis_label: values_of(storms[0], depth),
        f"Cumulative ({terms.units})": depth.value(storms[0].depths_mm.cumsum()).round(6).tolist(),
        rate.axis_label: values_of(storms[0], rate),
    }


def _sheet(book: Any, title: str, headings: list[str], lines: Iterable[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, heading in enumerate(headings, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(heading) + 3, 16)

    def text(words: str, bold: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", words))
        cell.data_type, cell.font = "s", Font(name="Calibri", size=11, bold=bold)  # Never a formula.
        return cell

    sheet.append([text(heading, bold=True) for heading in headings])
    for line in lines:
        sheet.append([text(value) if isinstance(value, str) else value for value in line])


def _table(made: DesignStorms) -> tuple[list[str], Iterable[list[Any]]]:
    found = made.rows
    return list(found[0]), (list(row.values()) for row in found)
