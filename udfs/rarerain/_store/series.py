"""Readings lie in immutable Parquet files that all snapshots share. These are the queries that read them."""

from rarerain._files import clear_partials, named_like
from rarerain._sql import Connection, parquet_source, scalar, script
from rarerain._store.folder import Store

STATEMENT_COLUMNS = "gauge_id, step_minutes, slot, ends_at, span_minutes, depth_mm, load_id"
_NO_STATEMENTS = f"(select '', 0, 0::bigint, null::timestamp, 0, 0::double, 0 limit 0) as nothing({STATEMENT_COLUMNS})"


def readings_query(connection: Connection, store: Store, database: str) -> str:
    """One row for each standing reading. The text needs nothing but the files."""
    withdrawn = scalar(connection, f"select list(load_id) from {database}.loads where withdrawn_at is not null") or []
    files = connection.execute(
        f"select file_name, holds_repeats or holds_revisions from {database}.internal.series_files "
        f"where not holds_repeats or written_at <= (select max(withdrawn_at) from {database}.loads where kind "
        "= 'readings')"
    ).fetchall()
    source = parquet_source(store.series / name for name, _ in files) if files else _NO_STATEMENTS
    statements = (
        f"select {STATEMENT_COLUMNS} from {source} where load_id not in ({', '.join(map(str, [0, *withdrawn]))})"
    )
    if any(overlaps for _, overlaps in files):
        return f"with statements as not materialized ({statements})\n{script('series/readings')}"
    return statements


def rainfall_view(connection: Connection, store: Store, database: str) -> str:
    """A view must name its files in full, so a store that has moved needs a new one."""
    readings = readings_query(connection, store, database)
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
