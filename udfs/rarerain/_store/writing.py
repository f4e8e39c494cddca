"""Writing to a store: copy the current snapshot, change the copy, and publish it.

Switching the pointer is the only moment of commitment. Whatever a killed writer leaves before that is
cleared by the next one.
"""

import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from rarerain._errors import RarerainError, StoreError
from rarerain._files import clear_partials, crc32_of, move_into_place, named_like, write_text
from rarerain._settings import Settings
from rarerain._sql import Connection, literal, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.lock import writer_lock
from rarerain._store.reading import WITHOUT_LOG, attach_checked, scratch_connection
from rarerain._store.schema import FORMAT, STORAGE_VERSION, migrate
from rarerain._store.series import clear_unpublished_series, rainfall_view
from rarerain._store.settings_file import rewrite_settings, settings_text

_WRITES_BETWEEN_TIDYING = 10


@dataclass
class Draft:
    """The next snapshot, as the default database of `connection`. It is published if marked `changed`."""

    store: Store
    connection: Connection
    settings: Settings
    number: int
    changed: bool
    series: Path
    """Where new files of readings go."""
    tidies: bool
    """Whether to close the gaps that deleted rows leave. That costs more than a small change, so most do not."""
    inspect: Callable[[Path], None] = lambda path: None
    """Called with the finished file. An error from it leaves the store as it was."""
    setting_changes: dict[str, dict[str, Any]] = field(default_factory=dict)


def init(store: StorePath = None, settings: dict[str, dict[str, Any]] | None = None) -> Path:
    """Create an empty store, and return the full path of its folder.

    The first `load` creates a store too, so you need this only to choose settings before you load anything. A store
    that exists already keeps its records and its settings.

    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.
    - `settings` replaces defaults in the new `rarerain.toml`. It is a dictionary of sections, each of which is a
      dictionary of values.

    It raises `ArgumentError` if a setting is unknown or out of range. It raises `StoreError` if the store exists with
    other settings than those given, or if the folder cannot be written to.

    Example:
        >>> folder = rarerain.init("calendar-store", settings={"year": {"start_month": 1}})
        >>> (folder / "rarerain.toml").exists()
        True
    """
    folder = Store.at(store)
    chosen = folder.settings().changed(settings or {})
    if folder.settings_path.exists() and chosen != folder.settings():
        raise StoreError(f"There is already a store at {folder.root}. Change its settings in {folder.settings_path}.")
    with drafting(folder, "init", first_settings=chosen):
        return folder.root


@contextmanager
def drafting(
    store: Store, purpose: str, connection: Connection | None = None, first_settings: Settings | None = None
) -> Iterator[Draft]:
    """Hold the lock and yield a draft, on `connection` if the caller has prepared work there."""
    settings = first_settings or store.settings()
    with explaining_disk_faults(store), ExitStack() as stack:
        store.snapshots.mkdir(parents=True, exist_ok=True)
        stack.enter_context(writer_lock(store, purpose, settings.store.lock_wait_seconds))
        stack.callback(_clear_work, store)
        connection = connection or stack.enter_context(scratch_connection(writing=True))
        current = store.current()
        _clear_leftovers(store, current)
        path = store.work / f"{uuid.uuid4().hex}.duckdb"
        try:
            with _editing(store, connection, settings, current, path, store.series) as draft:
                yield draft
        except RarerainError:
            clear_unpublished_series(store, current or 0)
            raise
        if not store.settings_path.exists():
            write_text(store.settings_path, settings_text(draft.settings))
            if (inbox := draft.settings.inbox.path_in(store.root)).parent == store.root:
                inbox.mkdir(exist_ok=True)  # Or the first file to be moved there would take the folder's name.
        else:
            for section, values in draft.setting_changes.items():
                rewrite_settings(store.settings_path, section, values)
        if draft.changed:
            crc32 = crc32_of(path)
            move_into_place(path, store.snapshot_path(draft.number))
            store.point_to(draft.number, crc32)
        _prune(store, settings.store.keep_snapshots)


@contextmanager
def trying(store: Store, connection: Connection) -> Iterator[Draft]:
    """Yield a draft that is never published. It lies outside the store, and needs no lock."""
    with tempfile.TemporaryDirectory(prefix="rarerain-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        with _editing(store, connection, store.settings(), store.current(), folder / "trial.duckdb", folder) as draft:
            yield draft


@contextmanager
def _editing(
    store: Store, connection: Connection, settings: Settings, current: int | None, path: Path, series: Path
) -> Iterator[Draft]:
    try:
        connection.execute("set global max_vacuum_tasks = 0")
        old_format, number = _attach_draft(store, current, path, connection), (current or 0) + 1
        draft = Draft(
            store, connection, settings, number, old_format < FORMAT, series, number % _WRITES_BETWEEN_TIDYING == 0
        )
        _record_settings(draft)
        yield draft
        connection.execute(rainfall_view(connection, store, "draft"))
        if draft.tidies:
            connection.execute("reset global max_vacuum_tasks")
        connection.execute("checkpoint draft")
    finally:
        with suppress(duckdb.Error):
            connection.execute("use memory; detach database if exists draft")
    draft.inspect(path)


@contextmanager
def explaining_disk_faults(store: Store) -> Iterator[None]:
    """Turn a failure to write, such as a full disk, into a StoreError that says what to check."""
    try:
        yield
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise StoreError(
            f"Could not write to the store at {store.root}: {error}. Readers still see a whole snapshot. "
            "Check the free space and permissions, then run the command again."
        ) from error


def _clear_work(store: Store) -> None:
    for path in named_like(store.work, r"[0-9a-f]{32}\.duckdb.*"):
        with suppress(OSError):
            path.unlink()
    with suppress(OSError):
        store.work.rmdir()


def _clear_leftovers(store: Store, current: int | None) -> None:
    _clear_work(store)
    store.work.mkdir(exist_ok=True)
    clear_unpublished_series(store, current or 0)
    clear_partials(store.root)
    for number in store.snapshot_numbers():
        if current is not None and number > current:
            store.snapshot_path(number).unlink()


def _attach_draft(store: Store, current: int | None, path: Path, connection: Connection) -> int:
    """Make the draft the default database, in today's format, and return the format that it had."""
    if current is None:
        path.write_bytes(_empty_database())
        connection.execute(f"attach {literal(path)} as draft ({WITHOUT_LOG}); use draft")
        return 0
    shutil.copyfile(source := store.snapshot_path(current), path)
    pointer = store.pointer()
    is_damaged = pointer and pointer.snapshot == current and pointer.crc32 not in (None, crc32_of(path))
    old_format = attach_checked(connection, store, current, "draft", copy=path)  # Names a newer format first.
    if is_damaged:
        raise StoreError(f"{source} is damaged, so nothing was written. `rarerain verify` names the way back.")
    connection.execute("use draft")
    if old_format < FORMAT:
        migrate(connection, old_format)
    return old_format


@cache
def _empty_database() -> bytes:
    """A first load needs two: one to try its files against, and one to keep."""
    with tempfile.TemporaryDirectory(prefix="rarerain-") as folder, scratch_connection() as connection:
        path = Path(folder) / "empty.duckdb"
        options = f"storage_version {literal(STORAGE_VERSION)}, {WITHOUT_LOG}"
        connection.execute(f"attach {literal(path)} as draft ({options}); use draft")
        migrate(connection, 0)
        connection.execute("checkpoint draft; use memory; detach draft")
        return path.read_bytes()


def change_settings(draft: Draft, section: str, values: dict[str, Any]) -> None:
    """Change a section in the draft now, and in rarerain.toml once the draft has succeeded."""
    draft.setting_changes[section] = values
    draft.settings = draft.settings.changed({section: values})
    _record_settings(draft)


def _record_settings(draft: Draft) -> None:
    """Views follow the settings, and a plain client has only the snapshot to read them from."""
    update = "update internal.settings set json = $1, root = $2 where json != $1 or root != $2"
    draft.changed |= scalar(draft.connection, update, draft.settings.as_json(), str(draft.store.root)) > 0


def _prune(store: Store, keep: int) -> None:
    """Remove old snapshots, but for those that an unfinished refit is reading."""
    planned = {plan.name.partition("-")[0] for plan in store.plans.glob("*-*")}
    for number in store.snapshot_numbers()[:-keep]:
        if str(number) in planned:
            continue
        with suppress(OSError):  # Windows keeps a file that a reader has open. A later write removes it.
            store.snapshot_path(number).unlink()
