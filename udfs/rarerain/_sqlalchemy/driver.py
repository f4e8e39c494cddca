"""A read-only DB-API driver, in which every statement is answered from the store's newest snapshot."""

import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import duckdb
from duckdb import Error as Error
from duckdb import StatementType

from rarerain._errors import RarerainError
from rarerain._sql import Connection as DuckConnection
from rarerain._sql import plain_message
from rarerain._sql_functions.connection import connect_to
from rarerain._store.folder import Store
from rarerain._store.following import Following
from rarerain._store.reading import open_snapshot

apilevel, threadsafety, paramstyle = "2.0", 2, "qmark"

_STORES: dict[tuple[Store, bool], Following[DuckConnection]] = {}
_LOCK = threading.Lock()


class Cursor:
    """A DB-API cursor. The rows of one statement all come from one snapshot, however slowly they are read."""

    arraysize, rowcount = 1, -1

    def __init__(self, following: Following[DuckConnection], files: bool) -> None:
        self._following, self._files = following, files
        self._parent: DuckConnection | None = None
        self._own: Any = None

    @property
    def description(self) -> list[tuple[Any, ...]] | None:
        """Types are given by name, which is all that some tools can take."""
        return self._own and [(name, str(kind), *rest) for name, kind, *rest in self._own.description]

    def execute(self, operation: str, parameters: Sequence[Any] | None = None) -> "Cursor":
        """Run a query on the newest snapshot. If any statement in the text would write, none is run."""
        self.close()
        self._parent = self._following.refresh()  # Holding it keeps this snapshot open until the rows are read.
        self._own = self._parent.cursor()
        with _plainly():
            for statement in self._own.extract_statements(operation):
                self._refuse_writes(statement)
            self._own.execute(operation, parameters or ())
        return self

    def executemany(self, operation: str, many: Sequence[Sequence[Any]]) -> None:
        """Run a query with each set of parameters in turn. Only the last one's rows can be fetched."""
        for parameters in many:
            self.execute(operation, parameters)

    def fetchone(self) -> Any:
        return next(iter(self.fetchmany(1)), None)

    def fetchmany(self, size: int | None = None) -> list[Any]:
        with _plainly():
            return self._own.fetchmany(size or self.arraysize)

    def fetchall(self) -> list[Any]:
        with _plainly():
            return self._own.fetchall()

    def close(self) -> None:
        """Drop any rows that are left, and let go of their snapshot."""
        if self._own:
            self._own.close()
        self._own = self._parent = None

    def _refuse_writes(self, statement: Any) -> None:
        """All users of a tool share one database, so none may change it. EXPLAIN can run what it explains."""
        if statement.type == StatementType.EXPLAIN and (
            plain := re.match(r"(?is)\s*explain\s+(?:analyze\s+)?(.*)", statement.query)
        ):
            for inner in self._own.extract_statements(plain[1]):
                self._refuse_writes(inner)
        elif statement.type != StatementType.SELECT and not (self._files and statement.type == StatementType.COPY):
            raise duckdb.PermissionException("A rarerain connection is read-only, and runs only queries.")


class Connection:
    """A DB-API connection. It holds nothing open itself, so it costs nothing to make."""

    def __init__(self, following: Following[DuckConnection], files: bool) -> None:
        self._following, self._files = following, files

    def cursor(self) -> Cursor:
        return Cursor(self._following, self._files)

    def close(self) -> None:
        """Nothing is ever written, so there is nothing to end."""

    commit = rollback = close


def connect(path: str | None, files: bool = False) -> Connection:
    """Connect to a store, which is opened once for the whole process. With `files`, queries may use other files."""
    try:
        store = Store.at(path)
        with _LOCK:
            if (store, files) not in _STORES:
                _STORES[store, files] = Following(store, lambda folder: _open(folder, files))
    except RarerainError as error:
        raise duckdb.IOException(str(error)) from None
    return Connection(_STORES[store, files], files)


def _open(store: Store, files: bool) -> DuckConnection:
    connection = connect_to(open_snapshot(store))
    connection.execute("set global python_enable_replacements = false")
    if not files:  # The view of the readings needs its own files, and no others.
        connection.execute("set allowed_paths = ?", [[path.as_posix() for path in store.series.glob("*.parquet")]])
        connection.execute("set enable_external_access = false; set lock_configuration = true")
    return connection


@contextmanager
def _plainly() -> Iterator[None]:
    try:
        yield
    except duckdb.InvalidInputException as error:
        raise duckdb.InvalidInputException(plain_message(error)) from None
