"""`sql`: one query, a file of them, or a prompt."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_rows, say, warn, working
from rarerain._cli.options import format_option, store_option
from rarerain._cli.prompt import prompt, run_script
from rarerain._errors import InputError
from rarerain._files import decode_text

if TYPE_CHECKING:
    from rarerain._sql import Connection


@click.command()
@click.argument("query", required=False)
@click.option(
    "-f",
    "--file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Run the SQL in a file.",
)
@store_option
@format_option
def sql(query: str | None, file: Path | None, store: str | None, form: str) -> None:
    """Run SQL on the store, with every function ready.

    With no QUERY or file, it reads standard input or opens a prompt. These work in all of them:

    \b
    .tables [NAME]     list the tables, or the columns of one
    .functions [WORD]  list the functions, or explain some
    """
    if query and file:
        raise click.UsageError("Give a QUERY or --file, not both.")
    if query and query.lower().endswith(".sql") and Path(query).is_file():
        file = Path(query)
    if file:
        text = _decoded(file.read_bytes(), str(file))
    elif query not in (None, "-"):
        text = str(query)
    elif sys.stdin.isatty():
        connection = _connection(store)
        prompt(connection, partial(_run, connection, form=form))
        return
    else:
        text = _decoded(sys.stdin.buffer.read(), "Standard input")
    if re.search(r"^\s*\.[A-Za-z]", text, re.MULTILINE):
        connection = _connection(store)
        run_script(connection, partial(_run, connection, form=form), text.splitlines())
    else:
        _run(_connection(store, text), text, form)


def _connection(store: str | None, text: str | None = None) -> "Connection":
    from rarerain._sql_functions.connection import connect_to
    from rarerain._store.folder import Store
    from rarerain._store.reading import open_snapshot, scratch_connection

    folder = Store.at(store)
    if store or folder.current():
        return connect_to(open_snapshot(folder), text)
    warn(
        f"There is no store at {folder.root}, so only the functions that need none are ready. "
        "`rarerain load` makes one."
    )
    return rarerain.register(scratch_connection())


def _decoded(data: bytes, name: str) -> str:
    try:
        return decode_text(data)
    except UnicodeError:
        raise InputError(f"{name} is not Unicode text. Save it as UTF-8.") from None


def _run(connection: "Connection", text: str, form: str) -> None:
    from duckdb import StatementType

    for statement in connection.extract_statements(text):
        with working("Running"):
            first = connection.execute(statement.query).fetchmany(2048)
        names = [column[0] for column in connection.description]
        if statement.type == StatementType.EXPLAIN:
            say("\n".join(row[-1] for row in first))
        elif statement.type == StatementType.SELECT or names not in ([], ["Count"], ["Success"]):
            print_rows(names, _all_rows(first, connection), form)


def _all_rows(batch: list[Any], connection: "Connection") -> Iterator[Any]:
    while batch:
        yield from batch
        batch = connection.fetchmany(2048)
