"""Rows on standard output; progress and warnings on standard error."""

import logging
import re
import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any

import click

from rarerain._csv_and_json import to_json, write_csv, write_json
from rarerain._progress import progress_shown_by

_TABLE_ROWS = 1000
_OFFERED = re.compile(
    r"(?:(?<=`)|(?<=  )|(?<=: ))rarerain "
    r"(?:accept|approve|reject|verify|exclude|declare|withdraw|check|refit|plot record)\b"
)


def printable(text: str, keep_lines: bool = False) -> str:
    """Control characters in users' text are shown, so that none can steer the terminal."""
    controls = r"[\x00-\x09\x0b-\x1f\x7f-\x9f]" if keep_lines else r"[\x00-\x1f\x7f-\x9f]"
    return re.sub(controls, lambda found: repr(found[0])[1:-1], text)


def say(text: str = "") -> None:
    """Print to standard output, with control characters made visible and --store added to any command offered."""
    click.echo(printable(_for_this_store(text), keep_lines=True))


def warn(text: str) -> None:
    """As `say`, but to standard error, so that piped rows stay clean."""
    click.echo(printable(_for_this_store(text), keep_lines=True), err=True)


def _for_this_store(text: str) -> str:
    """A command that we offer must act on the store that the user named."""
    context = click.get_current_context(silent=True)
    store = context.params.get("store") if context else None
    return _OFFERED.sub(lambda found: f"{found[0]} --store {shlex.quote(str(store))}", text) if store else text


def print_rows(names: Sequence[str], rows: Iterable[Sequence[Any]], form: str) -> None:
    """Print as a table, which stops at 1,000 rows, or in full as CSV or JSON."""
    if form == "table":
        shown = list(islice(rows, _TABLE_ROWS + 1))
        print_table(names, shown[:_TABLE_ROWS])
        if len(shown) > _TABLE_ROWS:
            warn(f"Only the first {_TABLE_ROWS:,} rows are shown. Use --format csv or json for all of them.")
    else:
        (write_csv if form == "csv" else write_json)(sys.stdout, names, rows)


def print_records(records: Sequence[dict[str, Any]], form: str) -> None:
    """As `print_rows`, with the keys of the first record as the headings."""
    print_rows(list(records[0]) if records else [], [list(record.values()) for record in records], form)


def print_lines(lines: Sequence[dict[str, str]]) -> None:
    """Cells that are worded already, by their headings."""
    print_table(list(lines[0]), [list(line.values()) for line in lines], all_right=True)


def print_table(names: Sequence[str], rows: Sequence[Sequence[Any]], all_right: bool = False) -> None:
    """Plain columns that are never cut or wrapped: half a number is a wrong number."""
    from rich.cells import cell_len

    columns = []
    for at, name in enumerate(names):
        values = [row[at] for row in rows]
        cells = [printable(name), *map(_cell, values)]
        width = max(map(cell_len, cells))
        right = all_right or any(type(value) in (int, float, Decimal) for value in values)
        padded = [
            (" " * (width - cell_len(cell)) + cell) if right else (cell + " " * (width - cell_len(cell)))
            for cell in cells
        ]
        columns.append([padded[0], "-" * width, *padded[1:]])
    for number, line in enumerate(zip(*columns, strict=True)):
        click.secho("  ".join(line).rstrip(), bold=number == 0, dim=number == 1)


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{printable(str(key))}: {_cell(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_cell, value))}]"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 < abs(value) < 1e15 else f"{value:.7g}"
    return "NULL" if value is None else to_json(value) if isinstance(value, bool) else printable(str(value))


@contextmanager
def working(what: str) -> Iterator[None]:
    """A spinner with the time spent, where someone is watching."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(what, total=None)
        with progress_shown_by(lambda text: progress.update(task, description=text or what)):
            yield


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


@contextmanager
def log_to_stderr() -> Iterator[None]:
    """Show the library's messages, from the level INFO up, for as long as a command runs."""
    log, handler = logging.getLogger("rarerain"), _Stderr()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
