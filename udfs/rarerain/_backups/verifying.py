"""Finding damaged and missing files in a store, and naming the way back."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from rarerain._arrivals.folders import inbox_path
from rarerain._arrivals.held import SEND_AGAIN, digest_of, tickets, without_tickets
from rarerain._errors import RarerainError, StoreError
from rarerain._files import crc32_of
from rarerain._loading.profiles import read_profiles
from rarerain._refit.feeds.editions import INDEX, edition_at, read_editions
from rarerain._sql import Connection, identifier, parquet_source
from rarerain._store.folder import DamagedPointerError, Pointer, Store, StorePath
from rarerain._store.reading import attach_checked, scratch_connection
from rarerain._store.schema import format_of
from rarerain._store.settings_file import read_settings

LAST_BACKUP = "last-backup.txt"
_FIRST_WITH_READINGS, _FIRST_WITH_GRIDS = 3, 10
_MISSING, _ALTERED = "is missing", "is damaged"


@dataclass(frozen=True)
class Damage:
    """A file of the store that is damaged or missing.

    - `file` is its path within the store.
    - `fault` says what is wrong, in words that follow the path, such as `is missing`.
    - `way_back` says what to do about it.
    """

    file: str
    fault: str
    way_back: str = ""


def verify(store: StorePath = None) -> list[Damage]:
    """Read every file that the store depends on, and list those that are damaged or missing.

    It checks the current snapshot, the readings, the settings and profiles, the held files and the feeds. It changes
    nothing, and may run while the store is in use.

    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a list of `Damage`, which is empty if the store is whole. It raises `StoreError` if there is no store, or
    if the store is from a newer release.

    Example:
        >>> rarerain.verify()
        []
        >>> folder = rarerain.init("spare")
        >>> (folder / "rarerain.toml").unlink()
        >>> [(damage.file, damage.fault) for damage in rarerain.verify(folder)]
        [('rarerain.toml', 'is missing')]
    """
    folder = Store.at(store)
    while True:
        before = _published_state(folder)
        found = [*_check_records(folder), *_check_settings(folder), *_check_feeds(folder)]
        if not found or _published_state(folder) == before:  # Otherwise a writer replaced files as we read them.
            return found


def _published_state(store: Store) -> list[bytes]:
    return [path.read_bytes() for path in (store.pointer_path, store.feeds / INDEX) if path.exists()]


def _check_records(store: Store) -> Iterator[Damage]:
    try:
        pointer = store.pointer()
    except DamagedPointerError:
        yield Damage("current.json", _ALTERED, "Delete it. The newest snapshot is then used.")
        return
    if pointer is None and not store.settings_path.exists():
        store.require_current()
    faults = faults_of_records(store, pointer) if pointer else [Damage("snapshots", _MISSING)]
    way_back = _way_back(store, pointer.snapshot if pointer else 0) if faults else ""
    yield from (replace(fault, way_back=way_back) for fault in faults)


def faults_of_records(store: Store, pointer: Pointer) -> list[Damage]:
    """Of one snapshot and its readings. Files of earlier releases have no sum, and are only read through."""
    path = store.snapshot_path(pointer.snapshot)
    if fault := _fault_of_file(path, pointer.crc32) or _fault_of_tables(store, pointer.snapshot):
        return [Damage(_name(store, path), fault)]
    try:
        with scratch_connection() as connection:
            attach_checked(connection, store, pointer.snapshot, "snapshot")
            sums = series_files(connection)
    except StoreError:  # Pruned just now.
        return [Damage(_name(store, path), _MISSING)]
    faults = (
        (path, _fault_of_file(path, crc32) or ("" if crc32 is not None else _fault_of_parquet(path)))
        for name, crc32 in sums.items()
        for path in [store.series / name]
    )
    return [Damage(_name(store, path), fault) for path, fault in faults if fault]


def series_files(connection: Connection) -> dict[str, int | None]:
    """The files of readings and of gridded storms that the attached snapshot needs, with their sums."""
    if (held := format_of(connection, "snapshot")) < _FIRST_WITH_READINGS:
        return {}
    query = "from snapshot.internal.series_files union all by name (select 0::bigint as crc32 limit 0)"
    query += " union all by name from snapshot.internal.grid_catalogues" * (held >= _FIRST_WITH_GRIDS)
    return dict(connection.execute(f"select file_name, crc32 from ({query})").fetchall())


def _fault_of_file(path: Path, crc32: int | None) -> str:
    try:
        return _ALTERED if crc32_of(path) != crc32 and crc32 is not None else ""
    except FileNotFoundError:
        return _MISSING
    except OSError as error:
        return f"cannot be read ({error.strerror})"


def _fault_of_tables(store: Store, number: int) -> str:
    """DuckDB checks the sum of each block that it reads."""
    try:
        with scratch_connection() as connection:
            attach_checked(connection, store, number, "snapshot")
            tables = "select schema_name, table_name from duckdb_tables() where database_name = 'snapshot'"
            for schema, table in connection.execute(tables).fetchall():
                source = f"snapshot.{identifier(schema)}.{identifier(table)}"
                connection.execute(f"select bit_xor(hash(columns(*))) from {source}").fetchall()
    except (StoreError, duckdb.Error):
        return _ALTERED
    return ""


def _fault_of_parquet(path: Path) -> str:
    try:
        with scratch_connection() as connection:
            connection.execute(f"select bit_xor(hash(columns(*))) from {parquet_source([path])}").fetchall()
    except duckdb.Error:
        return _ALTERED
    return ""


def _way_back(store: Store, current: int) -> str:
    last = ""
    with suppress(OSError):
        last = f" The last one written was {(store.state / LAST_BACKUP).read_text('utf-8')}."
    advice = f"Restore a backup into a new folder, with `rarerain restore FILE --store NEW`.{last}"
    for number in reversed(store.snapshot_numbers()):
        if number < current and not faults_of_records(store, Pointer(number)):
            return (
                f"{advice} Or go back to snapshot {number}, which is whole: stop the service, move current.json and "
                "every later snapshot out of the store, load again what came since, and run `rarerain refit`."
            )
    return f"{advice} Without one, load the original files into a new store. Those of the inbox are in inbox/loaded."


def _check_settings(store: Store) -> Iterator[Damage]:
    if not store.settings_path.exists():
        yield Damage(
            "rarerain.toml", _MISSING, "Take it from a backup. The column refits.settings has those last used."
        )
        return
    try:
        read_settings(store.settings_path)
        read_profiles(store)
    except RarerainError as error:
        name = "profiles.toml" if "profiles.toml" in str(error) else "rarerain.toml"
        yield Damage(name, "cannot be read", f"{error} A backup holds an earlier copy.")
        return
    with suppress(StoreError):
        yield from _check_held(store)


def _check_held(store: Store) -> Iterator[Damage]:
    inbox = inbox_path(store)
    for path in without_tickets(inbox):
        yield Damage(f"inbox/held/{path.name}", "has lost its account", SEND_AGAIN)
    for held in tickets(inbox):
        with suppress(FileNotFoundError):
            if digest_of(path := inbox / "held" / held.name) != held.digest and path.exists():
                way_back = f"Put the original in its place. Or, to keep the change: {SEND_AGAIN}"
                yield Damage(f"inbox/held/{held.name}", "has changed since it was held", way_back)


def _check_feeds(store: Store) -> Iterator[Damage]:
    for name, editions in read_editions(store.feeds).items():
        path = store.feeds / name
        if not edition_at(path, editions, reading_it=True):
            fault, first = ("is not as it was written", "Delete it, and run") if path.exists() else (_MISSING, "Run")
            yield Damage(f"feeds/{name}", fault, f"{first} `rarerain refit`, which writes it again.")


def _name(store: Store, path: Path) -> str:
    return path.relative_to(store.root).as_posix()
