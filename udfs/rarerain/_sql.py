"""The SQL that ships with the package, and safe ways to put text into SQL."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb

from rarerain._errors import ArgumentError, InputError

Connection = duckdb.DuckDBPyConnection


@cache
def script(name: str) -> str:
    """The text of sql/<name>.sql."""
    return files("rarerain.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def scripts_in(folder: str) -> list[str]:
    """Names of a folder's scripts, in the order that they run."""
    entries = files("rarerain.sql").joinpath(folder).iterdir()
    return sorted(f"{folder}/{entry.name.removesuffix('.sql')}" for entry in entries if entry.name.endswith(".sql"))


def run(connection: Connection, name: str, /, **parameters: Any) -> Connection:
    """Run a script, giving each statement the named parameters that it uses."""
    return run_text(connection, script(name), **parameters)


def run_text(connection: Connection, text: str, /, **parameters: Any) -> Connection:
    """As `run`, for SQL that is not a whole file. The result is that of the last statement."""
    for statement in connection.extract_statements(text):
        connection.execute(statement.query, {key: parameters[key] for key in statement.named_parameters})
    return connection


def call_table(connection: Connection, function: str, *arguments: Any, **named: Any) -> Connection:
    """Call a table function. A named argument that is None or an empty list is left to its default."""
    given = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in named.items()
        if value not in (None, (), [])
    }
    marks = ["?"] * len(arguments) + [f"{identifier(name)} := ?" for name in given]
    return connection.execute(f"from {function}({', '.join(marks)})", [*arguments, *given.values()])


def rows(result: Connection) -> list[dict[str, Any]]:
    """The rows of the statement just run, by column name."""
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def scalar(connection: Connection, query: str, *parameters: Any) -> Any:
    """The first value of a query's first row, or None if it has no rows."""
    found = connection.execute(query, parameters).fetchall()  # A result left unfinished blocks some later calls.
    return found[0][0] if found else None


def literal(text: object) -> str:
    """A string constant, for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def parquet_source(paths: Iterable[Path]) -> str:
    """Exactly these files, whatever wildcards or `name=value` folders their paths seem to hold."""
    patterns = (literal(re.sub(r"[*\[]", r"[\g<0>]", path.as_posix())) for path in paths)
    return f"read_parquet([{', '.join(patterns)}], hive_partitioning = false)"


def identifier(name: str) -> str:
    """A name in quotes, so that it can hold any character."""
    return '"' + name.replace('"', '""') + '"'


def plain_message(error: Exception) -> str:
    """DuckDB's message without the wrapping that it puts round our own."""
    wrapping = r"^Invalid Input Error: (Python exception occurred while executing the UDF: \w+Error: )?"
    return re.sub(wrapping, "", str(error)).split("\n\nAt:")[0].strip()


@contextmanager
def plain_errors() -> Iterator[None]:
    """An error that one of our functions raised inside a query is raised again as itself."""
    try:
        yield
    except duckdb.InvalidInputException as error:
        found = re.search(r"executing the UDF: (Argument|Input)Error: ", str(error))
        if not found:
            raise
        raise (ArgumentError if found[1] == "Argument" else InputError)(plain_message(error)) from None
