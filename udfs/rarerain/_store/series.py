"""Readings lie in immutable Parquet files that all snapshots share. These are the queries that read them."""

from rarerain._files import clear_partials, named_like
from rarerain._sql import Connection, parquet_source, scalar, script
from rarerain._store.folder import Store

_OF_EVERY_FILE = "gauge_id, step_minutes, slot, ends_at, span_minutes, depth_mm, load_id"
STATEMENT_COLUMNS = f"{_OF_EVERY_FILE}, rejected, suspect"
_WITHOUT_QUALITY = f"{_OF_EVERY_FILE}, false as rejected, false as suspect"
_FILES_IN_USE = (
    "from {0}.internal.series_files "
    "where not holds_repeats or written_at <= (select max(withdrawn_at) from {0}.loads where kind = 'readings')"
)
_NO_STATEMENTS = (
    f"from (select '', 0, 0::bigint, null::timestamp, 0, 0::double, 0, false, false limit 0) "
    f"as nothing({STATEMENT_COLUMNS})"
)


def statements_query(connection: Connection, store: Store, database: str) -> str:
    """One row for each statement of a reading by a standing load. The text needs nothing but the files."""
    withdrawn = scalar(connection, f"select list(load_id) from {database}.loads where withdrawn_at is not null") or []
    files = connection.execute(f"select file_name, holds_quality {_FILES_IN_USE.format(database)}").fetchall()
    statements = " union all ".join(
        f"select {columns} from {parquet_source(paths)} where load_id not in ({', '.join(map(str, [0, *withdrawn]))})"
        for kind, columns in ((True, STATEMENT_COLUMNS), (False, _WITHOUT_QUALITY))
        if (paths := [store.series / name for name, holds_quality in files if holds_quality == kind])
    )
    return statements or _NO_STATEMENTS


def readings_query(connection: Connection, store: Store, database: str) -> str:
    """One row for each standing reading, set aside or not."""
    statements = statements_query(connection, store, database)
    if scalar(connection, f"select bool_or(holds_repeats or holds_revisions) {_FILES_IN_USE.format(database)}"):
        return f"with statements as not materialized ({statements})\n{script('series/readings')}"
    return statements


def rainfall_view(connection: Connection, store: Store, database: str) -> str:
    """A view must name its files in full, so a store that has moved needs a new one, outside its snapshot."""
    readings = readings_query(connection, store, database)
    if scalar(connection, f"select count(*) from {database}.internal.set_aside_readings"):
        home = "" if scalar(connection, "select current_database()") == database else f"{database}."
        readings = f"from ({readings}) anti join {home}internal.set_aside_readings using (gauge_id, step_minutes, slot)"
    return (
        "create or replace view rainfall as with readings as not materialized "
        f"({readings})\n{script('series/rainfall')}"
    )


def clear_unpublished_series(store: Store, current: int) -> None:
    """Each file's name starts with the number of the snapshot that brought it."""
    clear_partials(store.series)
    for path in named_like(store.series, r"[0-9]{6,}-[0-9]+(-repeats)?\.parquet"):
        if int(path.name.partition("-")[0]) > current:
            path.unlink()
