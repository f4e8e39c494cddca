"""Connections with Rarerain's SQL functions ready."""

import logging
import re
import threading
from collections.abc import Iterable
from dataclasses import replace

from rarerain._sql import Connection, literal, run, scalar, script, scripts_in
from rarerain._sql_functions.catalogue import ON_A_STORE, STORE_FREE, Function
from rarerain._sql_functions.sessions import start_session
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot

_REGISTERING = threading.Lock()


def connect(store: StorePath = None) -> Connection:
    """Open a DuckDB connection to a store, with its tables and all of Rarerain's SQL functions.

    The connection keeps the store's current snapshot, and the settings as they are now, whatever is loaded later.
    Connect again to see newer data. The store's tables are read-only. You may make tables of your own, which last until
    the connection closes. The query `from rarerain_functions()` lists the functions.

    `store` is the store's folder. By default it is the one that the environment variable RARERAIN_STORE names, or else
    ./rarerain-store.

    Returns a `duckdb.DuckDBPyConnection`.

    Raises `StoreError` if the store is absent, damaged or from a newer release.

    Example:
        >>> connection = rarerain.connect()
        >>> connection.sql("select round(design_depth(42.65, -73.75, 24, 100))").fetchall()
        [(118.0,)]
    """
    return connect_to(open_snapshot(Store.at(store)))


def connect_to(snapshot: Snapshot, only_for: str | None = None) -> Connection:
    """If `only_for` is SQL that names no function of ours, the time of adding them is saved."""
    connection = snapshot.connection.cursor()
    if caution := replace(snapshot, connection=connection).caution:
        logging.getLogger("rarerain").warning(caution)
    macros = _macros("plain", "free", "store")
    names = {"duckdb_functions", *re.findall(r"^create or replace macro (\w+)", macros, re.MULTILINE)}
    if only_for is not None and names.isdisjoint(re.findall(r"\w+", only_for.lower())):
        return connection
    for function in (*STORE_FREE, *ON_A_STORE):
        function.register(snapshot.connection)
    return connection.execute(store_macros(snapshot, start_session(snapshot, connection)))


def store_macros(snapshot: Snapshot, token: str) -> str:
    """Every macro, after those that hold a session's constants."""
    settings, year = snapshot.settings, snapshot.settings.year
    constants = {
        "session()": literal(token),
        "level()": f"{settings.limits.level}::double",
        "method()": literal(settings.estimates.method),
        "stored_method()": literal(settings.method_stored),
        "year_of(day)": f"(12 * year(day) + month(day) - {year.start_month}) // 12 + {year.name_offset}",
        "months()": year.months,
    }
    own = (f"create or replace macro _rarerain_{name} as {value};\n" for name, value in constants.items())
    return "".join(own) + _macros("plain", "free", "store")


def add_functions(connection: Connection, functions: Iterable[Function]) -> None:
    """Those that its database lacks. Connections to one file share them, and none can be registered twice."""
    with _REGISTERING, connection.cursor() as cursor:
        present = scalar(cursor, "select list(function_name) from duckdb_functions() where database_name = 'system'")
        for function in functions:
            if function.sql_name not in present:
                function.register(connection)


def register(connection: Connection) -> Connection:
    """Add the SQL functions that need no store to a DuckDB connection of your own.

    These are the functions that work on any table, such as `lh_moments`, `gev_fit`, `kriged_map` and the formulas for
    areal reduction. For design rainfall from a store, use `attach` or `connect`.

    `connection` is any DuckDB connection. Nothing is written to a database file: there the functions are temporary, so
    register each cursor too. Calling this twice does no harm.

    Returns the same connection.

    Example:
        >>> import duckdb
        >>> connection = rarerain.register(duckdb.connect())
        >>> connection.sql("select lh_moments(mm).l1 from unnest([31, 58, 42, 37]) as maxima(mm)").fetchall()
        [(42.0,)]
    """
    names = {name for (name,) in run(connection, "queries/functions_present").fetchall()}
    add_functions(connection, STORE_FREE)
    macros = _macros("plain", "free")
    if "_rarerain_session" not in names:
        macros = f"create or replace macro _rarerain_session() as null::varchar;\n{macros}"
    if scalar(connection, "select path from duckdb_databases() where database_name = current_database()"):
        macros = re.sub("^create or replace macro", "create or replace temp macro", macros, flags=re.MULTILINE)
    connection.execute(macros)
    return connection


def _macros(*folders: str) -> str:
    return "\n".join(script(name) for folder in folders for name in scripts_in(f"macros/{folder}"))
