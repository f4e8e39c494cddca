"""Query results as CSV and JSON, in which users' text stays text."""

import csv
import json
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from rarerain._sql import Connection

# A spreadsheet runs a cell that starts like this as a formula, unless it is just a number.
FORMULA_START = r"^\s*[-=+@]|^[\t\r]"
PLAIN_NUMBER = r"^-[0-9]+(\.[0-9]+)?$"


def as_spreadsheet_text(text: str) -> str:
    """The text, with an apostrophe before it if a spreadsheet would run it as a formula."""
    return f"'{text}" if re.search(FORMULA_START, text) and not re.search(PLAIN_NUMBER, text) else text


def write_csv(out: TextIO, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A header and rows, in which no text can run as a formula. Lists, structs and booleans are written as JSON."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(as_spreadsheet_text, names))
    writer.writerows(map(_csv_cell, row) for row in rows)


def write_json(out: TextIO, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """An array of objects, one to a line."""
    keys = [name if name not in names[:at] else f"{name}_{at + 1}" for at, name in enumerate(names)]
    out.write("[")
    for number, row in enumerate(rows):
        out.write(("," if number else "") + "\n" + to_json(dict(zip(keys, row, strict=True))))
    out.write("\n]\n")


def to_json(value: Any) -> str:
    """Any value from a query as JSON. Times are in ISO 8601, and numbers that are not finite are null."""
    return json.dumps(_plain(value), ensure_ascii=False)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_spreadsheet_text(value)
    return to_json(value) if isinstance(value, bool | dict | list) else value


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def for_export(connection: "Connection", query: str, form: str, clauses: str = "") -> str:
    """A query for DuckDB to copy to a file: `query`, then `clauses`, with its `exported_columns`."""
    return f"select {exported_columns(connection, query, form)} from (from ({query}) {clauses})"


def exported_columns(connection: "Connection", query: str, form: str) -> str:
    """As DuckDB should write them: times in ISO 8601 unless in Parquet, and `as_spreadsheet_text` in CSV."""
    from rarerain._sql import identifier, literal

    def column(name: str, kind: str) -> str:
        text = identifier(name)
        if kind == "TIMESTAMP" and form != "parquet":
            return f"strftime({text}, '%Y-%m-%dT%H:%M:%SZ') as {text}"
        if kind != "VARCHAR" or form != "csv":
            return text
        is_formula = (
            f"regexp_matches({text}, {literal(FORMULA_START)}) and not regexp_matches({text}, {literal(PLAIN_NUMBER)})"
        )
        return f"if({is_formula}, chr(39) || {text}, {text}) as {text}"

    described = connection.execute(f"describe {query}").fetchall()
    return ", ".join(column(name, kind) for name, kind, *_ in described)
