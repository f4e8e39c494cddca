"""A store on the user's own connection: its tables and every function, in a catalogue of their own."""

import hashlib
import re
from contextlib import suppress

import duckdb

from rarerain._errors import ArgumentError
from rarerain._sql import Connection, identifier, literal, run, scalar
from rarerain._sql_functions.catalogue import ON_A_STORE, STORE_FREE
from rarerain._sql_functions.connection import add_functions, connect_to, store_macros
from rarerain._sql_functions.full_names import FullNames
from rarerain._sql_functions.sessions import end_session_with, release_session
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot

_SNAPSHOT_PREFIX = "_rarerain_snapshot_"
_OUR_TOKEN = "select count(*) from duckdb_functions() where database_name = ? and function_name = '_rarerain_session'"


def attach(
    connection: Connection, store: StorePath = None, name: str = "rarerain", *, snapshot: int | None = None
) -> Connection:
    """Give a DuckDB connection of your own the tables of a store, and all of Rarerain's SQL functions.

    Use this to join design rainfall to your own tables. The store's tables are read-only, and nothing is written to
    your database. The connection keeps one snapshot whatever is loaded later. Attach again to move to the newest.

    - `connection` is your DuckDB connection.
    - `store` is the store's folder, as for `connect`.
    - `name` is the catalogue that holds the tables and functions, as in `rarerain.gauges` and
      `rarerain.design_depth(...)`. A query may leave it out wherever nothing of your own is called the same. Of two
      stores, the first one attached has the short names.
    - `snapshot` is the number of an earlier snapshot that is still kept. By default the current one is used.

    Returns the same connection.

    Raises `ArgumentError` if `name` is not a plain word or is taken by a database or schema of your own, and
    `StoreError` if the store cannot be opened.

    Example:
        >>> import duckdb
        >>> connection = rarerain.attach(duckdb.connect())
        >>> _ = connection.execute("create table culverts as select 'C1' as id, 42.65 as north, -73.75 as east")
        >>> connection.sql("select id, round(design_depth(north, east, 24, 100)) from culverts").fetchall()
        [('C1', 118.0)]
    """
    if not isinstance(connection, duckdb.DuckDBPyConnection):
        raise ArgumentError(
            f"attach needs a DuckDB connection first, and then the store, not {type(connection).__name__}."
        )
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w{0,49}", name, re.ASCII):
        raise ArgumentError(f"name must be a letter and then up to 49 letters, digits or underscores, not {name!r}.")
    name = name.lower()
    with connection.cursor() as cursor:  # Not within any transaction of the user's.
        taken = "select count(*) from duckdb_schemas() where ? in (lower(database_name), lower(schema_name))"
        is_ours = scalar(cursor, _OUR_TOKEN, name)
        if scalar(cursor, taken, name) and not is_ours:
            raise ArgumentError(f"This connection has a database or schema called {name}. Give attach another name.")
        earlier = scalar(cursor, f"select {identifier(name)}.main._rarerain_session()") if is_ours else None
        own = connect_to(opened := open_snapshot(Store.at(store), snapshot))
        token = scalar(own, "select _rarerain_session()")
        add_functions(connection, (*STORE_FREE, *ON_A_STORE))
        _fill(cursor, name, opened, own, token, is_new=not is_ours)
    end_session_with(token, connection, own)
    if earlier:
        release_session(earlier)
    return use_short_names(connection, name)


def use_short_names(connection: Connection, name: str) -> Connection:
    """Put a store last on the search path, which each cursor has for itself."""
    path = scalar(connection, "select current_setting('search_path')")
    path = path or ".".join(map(identifier, scalar(connection, "select [current_database(), current_schema()]")))
    if f"{name}.main" not in path.replace('"', "").split(","):
        connection.execute(f"set search_path = {literal(f'{path},{identifier(name)}.main')}")
    return connection


def _fill(cursor: Connection, name: str, snapshot: Snapshot, own: Connection, token: str, is_new: bool) -> None:
    """In one transaction, so that no query sees parts of two snapshots."""
    path = scalar(own, "select path from duckdb_databases() where database_name = 'snapshot'")
    file, home = _SNAPSHOT_PREFIX + hashlib.sha256(f"{path} {token}".encode()).hexdigest()[:12], identifier(name)
    held = scalar(cursor, "select database_name from duckdb_databases() where path = ?", path)
    if held and not held.startswith(_SNAPSHOT_PREFIX):
        raise ArgumentError(f"That snapshot is attached already, as {held}. Detach it first.")
    if not held:
        cursor.execute(f"attach {literal(path)} as {file} (type duckdb, read_only)")
    if is_new:
        cursor.execute(f"attach ':memory:' as {home} (read_only false)")
    try:
        cursor.execute(f"begin; use {home}")
        for statement in FullNames(own, name, held or file, store_macros(snapshot, token)).statements():
            cursor.execute(statement)
        cursor.execute("commit")
    except BaseException:
        with suppress(duckdb.Error):
            cursor.execute("rollback")
            cursor.execute(f"use {file}; detach {home}" * is_new)
        raise
    _detach_unused(cursor)


def _detach_unused(cursor: Connection) -> None:
    """A query that is running keeps its own hold on the file."""
    for (file,) in run(cursor, "queries/unused_snapshots", prefix=_SNAPSHOT_PREFIX).fetchall():
        cursor.execute(f"detach {file}")
