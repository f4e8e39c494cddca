"""The feeds as PostgreSQL tables, replaced in one transaction."""

import logging
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from rarerain._errors import ArgumentError, RarerainError, needing
from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._refit.plan import last_refit
from rarerain._refit.staleness import SOME_ARE_STALE, find_stale
from rarerain._sql import Connection, literal
from rarerain._store.faults import noting_faults
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot

_TYPES = {"VARCHAR": "text", "DOUBLE": "double precision", "TIMESTAMP": "timestamptz"}
_MARK = "Replaced by every `rarerain export postgres`."


def export_postgres(url: str, *, schema: str = "rarerain", store: StorePath = None) -> dict[str, int]:
    """Copy the results of the last refit to PostgreSQL, as one table for each of the store's feeds.

    All rows are replaced in one transaction, so that a reader sees all the old rows or all the new. Tables are never
    dropped, so views on them keep working. If the records have changed since the refit, a warning is logged. This needs
    the extra `rarerain[postgres]`.

    - `url` names the database, as in postgresql://user@host/database. In a password, write @ as %40 and / as %2F.
    - `schema` is the schema that holds the tables. It is made if it does not exist.
    - `store` is the store's folder, as for `connect`.

    Returns the number of rows in each table, by the table's name.

    Raises `ArgumentError` for a wrong URL or schema, and `StoreError` if the store cannot be opened. Raises
    `RarerainError`, and changes nothing, if the store has never been refitted, if PostgreSQL refuses, or if a table of
    the same name was not made by Rarerain.

    Example:
        >>> import os
        >>> counts = rarerain.export_postgres(os.environ["RARERAIN_POSTGRES_URL"], schema="design")
        >>> counts["design_rainfall"] > 0
        True
    """
    folder, settings = Store.at(store), connection_settings(url, schema)
    snapshot = open_snapshot(folder)
    if not last_refit(snapshot.connection):
        raise RarerainError("The store has no estimates yet, and would empty the tables. Run `rarerain refit` first.")
    if not find_stale(snapshot).is_current:
        logging.getLogger("rarerain").warning(SOME_ARE_STALE)
    with noting_faults(folder, "export"):
        return _export(snapshot.connection, settings, schema)


def connection_settings(url: str, schema: str) -> dict[str, Any]:
    """The arguments of `psycopg.connect` for a URL. A refusal never repeats the URL, which may hold a password."""
    with needing("postgres"):
        import psycopg
    if not 0 < len(schema.encode()) < 64 or "\0" in schema:
        raise ArgumentError("schema must be a name of 1 to 63 bytes.")
    # The library's messages would repeat the URL, or the part of a password that it took for a host or a port.
    with suppress(psycopg.Error):
        settings: dict[str, Any] = psycopg.conninfo.conninfo_to_dict(url)
        is_misread = "@" in f"{settings.get('host', '')[1:]}{settings.get('dbname')}"
        if not is_misread and re.fullmatch(r"[\d,]*", settings.get("port", "")):
            return {"connect_timeout": 20} | settings | {"client_encoding": "UTF8"}
    raise ArgumentError(
        "The URL must be like postgresql://user@host/database. In a password, write @ as %40 and / as %2F."
    )


def _export(source: Connection, settings: dict[str, Any], schema: str) -> dict[str, int]:
    import psycopg
    from psycopg import sql

    try:
        with psycopg.connect(**settings) as target, tempfile.TemporaryDirectory() as folder:
            target.execute(
                "select pg_advisory_xact_lock(hashtext('rarerain export')), set_config('TimeZone', 'UTC', true)"
            )
            if not target.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
                target.execute(sql.SQL("create schema {}").format(sql.Identifier(schema)))
            return {name: _replace(source, target, schema, name, Path(folder) / f"{name}.csv") for name in FEEDS}
    except psycopg.Error as error:
        cause = " ".join(str(error).split()).replace(settings.get("password") or "\0", "***")
        raise RarerainError(f"PostgreSQL refused the export, and nothing there was changed: {cause}") from None


def _replace(source: Connection, target: Any, schema: str, name: str, file: Path) -> int:
    from psycopg import sql

    table, query = sql.Identifier(schema, name), feed_query(name)
    columns = {column: _TYPES.get(kind, kind) for column, kind, *_ in source.execute(f"describe {query}").fetchall()}
    exists, mark = target.execute(
        "select held is not null, obj_description(held, 'pg_class') from to_regclass(%s) as held",
        [table.as_string(target)],
    ).fetchone()
    if not exists:
        target.execute(sql.SQL("create table {0} (); comment on table {0} is {1}").format(table, sql.Literal(_MARK)))
    elif mark != _MARK:
        raise RarerainError(
            f"The table {schema}.{name} was not made by Rarerain, so nothing was changed. Choose another --schema."
        )
    held = {
        column.name for column in target.execute(sql.SQL("select * from {} limit 0").format(table)).description or []
    }
    for column in (column for column in columns if column not in held):
        target.execute(
            sql.SQL("alter table {} add column {} {}").format(table, sql.Identifier(column), sql.SQL(columns[column]))
        )
    # Unlike truncate, delete neither blocks readers nor shows an empty table to an older transaction.
    target.execute(sql.SQL("delete from {}").format(table))
    [(count,)] = source.execute(f"copy ({query}) to {literal(file)} (format csv, header false)").fetchall()
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    with (
        target.cursor().copy(sql.SQL("copy {} ({}) from stdin (format csv)").format(table, names)) as copy,
        file.open("rb") as rows,
    ):
        while block := rows.read(2**20):
            copy.write(block)
    return count
