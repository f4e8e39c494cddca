"""feeds/rarerain.duckdb: the current results in one file that needs nothing else, not even Python."""

import hashlib
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import duckdb

from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._refit.feeds.editions import Edition
from rarerain._refit.feeds.meanings import COLUMNS, TABLES
from rarerain._refit.feeds.parts import changes_of
from rarerain._sql import Connection, identifier, literal, rows, run, scalar, script, scripts_in
from rarerain._store.reading import WITHOUT_LOG
from rarerain._store.schema import STORAGE_VERSION

DATABASE = "rarerain.duckdb"
_QUERIES = {
    **{name: feed_query(name) for name in FEEDS},
    "sites": "from sites",
    **{name: f"from snapshot.{name}" for name in ("internal.pieces", "internal.piece_grids")},
}
_SITE_COLUMNS = {"design_rainfall": "site_id", "internal.pieces": "_site_id"}
# A patch leaves the rows that it replaces as dead weight in the file.
_MOST_PATCHES, _LARGEST_PATCH_SHARE = 20, 0.1


def table_versions(connection: Connection, feed_versions: dict[str, str]) -> dict[str, str]:
    """For each table of the database, a text that changes whenever its content does."""
    own = rows(run(connection, "feeds/parts/table_versions"))[0]
    return feed_versions | own | {"sites": own["sites"] + feed_versions["gauges"]}


def write_database(
    connection: Connection, method: str, old: Path, path: Path, edition: Edition, earlier: Edition | None
) -> Edition:
    """Write the file that will replace `old`, by changing a copy of it if that is of an `earlier` edition."""
    if earlier and (earlier.patches >= _MOST_PATCHES or _share_refitted(connection, earlier) > _LARGEST_PATCH_SHARE):
        earlier = None
    if earlier:
        shutil.copyfile(old, path)
    connection.execute("set global max_vacuum_tasks = 0")
    connection.execute(f"attach {literal(path)} as feed (storage_version '{STORAGE_VERSION}', {WITHOUT_LOG})")
    try:
        connection.execute("begin")
        if earlier:
            _patch(connection, [name for name in _QUERIES if edition.tables[name] != earlier.tables.get(name)], earlier)
            connection.execute(f"drop macro feed.{_own_macro(earlier)}")
        else:
            _fill(connection)
        connection.execute(f"use feed; {_curve_macros(method, edition)}")
        connection.execute("commit; checkpoint feed; use memory; detach feed")
    except BaseException:
        for statement in ("abort", "use memory; detach feed"):
            with suppress(duckdb.Error):
                connection.execute(statement)
        raise
    return replace(edition, patches=earlier.patches + 1 if earlier else 0)


def _share_refitted(connection: Connection, earlier: Edition) -> float:
    """Leaves the sites in the temporary table `refitted`."""
    run(connection, "feeds/parts/refitted", since=earlier.refit[0])
    sites = "select greatest(approx_count_distinct(site_id), 1) from snapshot.internal.fitted_curves"
    return scalar(connection, f"select count(*) / ({sites}) from refitted")


def _patch(connection: Connection, tables: list[str], earlier: Edition) -> None:
    for name in tables:
        if name == "changes":
            refits = [refit_id for (refit_id,) in run(connection, "feeds/parts/refits").fetchall()]
            connection.execute("delete from feed.changes where not list_contains(?::integer[], refit_id)", [refits])
            for refit_id in refits:
                if refit_id > earlier.refit[0]:
                    connection.execute(f"insert into feed.changes {changes_of(refit_id)}")
            continue
        where = f"where {_SITE_COLUMNS[name]} in (select site_id from refitted)" if name in _SITE_COLUMNS else ""
        connection.execute(f"delete from feed.{name} {where}; insert into feed.{name} from ({_QUERIES[name]}) {where}")


def _fill(connection: Connection) -> None:
    tables = (f"create table feed.{name} as {query};\n" for name, query in _QUERIES.items())
    connection.execute(f"create schema feed.internal; {''.join(tables)} use feed")
    columns = run(connection, "feeds/parts/columns")
    comments = [f"comment on table {name} is {literal(TABLES[name])};" for name in _QUERIES]
    for schema, table, column in columns.fetchall():
        meaning = COLUMNS.get(f"{table}.{column}") or COLUMNS[column.lstrip("_")]
        comments.append(f"comment on column {schema}.{table}.{identifier(column)} is {literal(meaning)};")
    connection.execute("\n".join([*comments, *map(script, scripts_in("macros/plain"))]))


def _curve_macros(method: str, edition: Edition) -> str:
    """A macro looks for its tables in the database in use, whichever file it came from.

    So each calls a macro that only this edition has. Called from another database it then fails, and cannot answer
    from that one's curves.
    """
    own = _own_macro(edition)
    text = script("macros/store/05_sites").replace("snapshot.", "").replace("_rarerain_stored_method", own)
    return f"create macro {own}() as {literal(method)};\n{text}"


def _own_macro(edition: Edition) -> str:
    return f"_use_this_database_first_{hashlib.sha256(edition.version.encode()).hexdigest()[:8]}"
