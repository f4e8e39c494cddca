"""The large feeds are made of parts, so that a refit writes only those that it changed and copies the rest.

The parts of `design_rainfall` are square tiles of the map, and those of `changes` are refits.
"""

import tempfile
from concurrent.futures import Executor, wait
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from rarerain._csv_and_json import exported_columns
from rarerain._refit.feeds import feed_query, footers
from rarerain._refit.feeds.editions import Edition
from rarerain._sql import Connection, literal, run, scalar

_ROWS_IN_A_TILE, _MOST_TILES, _FEWEST_TILES = 12_000, 100, 8
_ORDER = "order by site_id, method, duration_hours, return_period"
_BLOCK_BYTES = 2**22


class Cut(NamedTuple):
    """A feed in parts. A part with no query is as it was."""

    queries: dict[str, str | None]
    tile_degrees: float = 0.0


def cut(connection: Connection, name: str, earlier: Edition | None) -> Cut:
    """It has no parts if the feed is best written whole."""
    if name == "design_rainfall":
        return _in_tiles(connection, earlier)
    if name != "changes":
        return Cut({})
    refits = run(connection, "feeds/parts/refits").fetchall()
    kept = earlier.parts if earlier else {}
    return Cut({str(one): None if str(one) in kept else changes_of(one) for (one,) in refits})


def changes_of(refit_id: int) -> str:
    """The query for one refit's part of the feed `changes`, in a fixed order."""
    return f"from ({feed_query('changes')}) where refit_id = {refit_id:d} {_ORDER}"


def _in_tiles(connection: Connection, earlier: Edition | None) -> Cut:
    degrees = earlier.tile_degrees if earlier else 0.0
    tiles = _tiles(connection, degrees) if degrees else []
    if not 0 < len(tiles) <= 2 * _MOST_TILES:
        earlier, degrees = None, _tile_degrees(connection)
        tiles = _tiles(connection, degrees) if degrees else []
    kept = set[str]()
    if earlier:
        changed = run(connection, "feeds/parts/changed_tiles", degrees=degrees, since=earlier.refit[0])
        kept = set(earlier.parts) - {tile for (tile,) in changed.fetchall()}
    return Cut({tile: None if tile in kept else _tile_query(tile, degrees) for tile in tiles}, degrees)


def _tiles(connection: Connection, degrees: float) -> list[str]:
    return [tile for (tile,) in run(connection, "feeds/parts/tiles", degrees=degrees).fetchall()]


def _tile_degrees(connection: Connection) -> float:
    """The smallest side that leaves tiles of a useful size, or 0 if the feed is too small to cut."""
    most = min(scalar(connection, "select count(*) from design_rainfall") // _ROWS_IN_A_TILE, _MOST_TILES)
    return run(connection, "feeds/parts/tile_degrees", most=most).fetchall()[0][0] if most >= _FEWEST_TILES else 0.0


def _tile_query(tile: str, degrees: float) -> str:
    """The loose bounds let DuckDB pass over most of the table."""
    bounds = (
        f"{axis} between {(at - 0.01) * degrees!r} and {(at + 1.01) * degrees!r} "
        f"and floor({axis} / {degrees!r}::double) = {at}"
        for axis, at in zip(("latitude", "longitude"), map(int, tile.split()), strict=True)
    )
    return f"from ({feed_query('design_rainfall')}) where {' and '.join(bounds)} {_ORDER}"


def write_feed(
    connection: Connection, pool: Executor, old: Path, path: Path, edition: Edition, earlier: Edition | None
) -> Edition:
    """Write the feed that will replace `old`, which is of the `earlier` edition if any of it can be used."""
    name, form = old.stem, old.suffix[1:]
    queries, degrees = cut(connection, name, earlier)
    columns = exported_columns(connection, feed_query(name), form)

    def copy(query: str, to: Path, is_first: bool = False) -> Path:
        with connection.cursor() as own:
            selected = f"select {columns} from ({query})"
            if form == "parquet" and queries:
                _write_part(own.sql(selected).to_arrow_table(), to)
            else:
                header = f", header {is_first}" * (form == "csv")
                own.execute(f"copy ({selected}) to {literal(to)} (format {form}{header})")
        return to

    copy(f"from ({feed_query(name)}) {'limit 0' * bool(queries)}", path, is_first=True)
    if not queries:
        return edition
    with tempfile.TemporaryDirectory(prefix=f"{path.stem}-", dir=path.parent) as folder:
        jobs = {
            key: pool.submit(copy, query, Path(folder, str(number)))
            for number, (key, query) in enumerate(queries.items())
            if query
        }
        wait(jobs.values())
        sources = {key: jobs[key].result() if key in jobs else old for key in queries}
        parts = (_join_csv if form == "csv" else _join_parquet)(path, sources, old, earlier.parts if earlier else {})
    return replace(edition, parts=parts, tile_degrees=degrees)


def _write_part(table: pa.Table, path: Path) -> None:
    """DuckDB would mark a column as required in just those parts where it has no NULL, and they could not be joined."""
    pq.write_table(table.cast(pa.schema(one.with_nullable(True) for one in table.schema)), path, store_schema=False)


def _join_csv(path: Path, sources: dict[str, Path], old: Path, kept: dict[str, list[int]]) -> dict[str, list[int]]:
    """The file holds its header already."""
    with path.open("ab") as out:
        return {
            key: _append(out, source, *(kept[key] if source == old else (0, source.stat().st_size)))
            for key, source in sources.items()
        }


def _join_parquet(path: Path, sources: dict[str, Path], old: Path, kept: dict[str, list[int]]) -> dict[str, list[int]]:
    """The file is one with the right columns and no rows."""
    empty, groups, parts = footers.read_footer(path)[0], list[footers.Struct](), {}
    old_groups = footers.row_groups(footers.read_footer(old)[0], like=empty) if old in sources.values() else []
    with path.open("wb") as out:
        out.write(footers.MAGIC)
        for key, source in sources.items():
            if source == old:
                start, end, first, last = kept[key]
                own = old_groups[first:last]
            else:
                start, (footer, end) = len(footers.MAGIC), footers.read_footer(source)
                own = footers.row_groups(footer, like=empty)
            for group in own:
                footers.move(group, out.tell() - start)
            parts[key] = [*_append(out, source, start, end), len(groups), len(groups) + len(own)]
            groups += own
        out.write(footers.ending(empty, groups))
    return parts


def _append(out: IO[bytes], source: Path, start: int, end: int) -> list[int]:
    """Copy a range of bytes, and return where it now lies."""
    first = out.tell()
    with source.open("rb") as file:
        file.seek(start)
        for at in range(start, end, _BLOCK_BYTES):
            out.write(file.read(min(_BLOCK_BYTES, end - at)))
    return [first, out.tell()]
