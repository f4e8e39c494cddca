"""Opening published snapshots. Readers take no lock and write nothing in the store."""

import shutil
import tempfile
import uuid
import weakref
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from rarerain._errors import StoreError
from rarerain._settings import Settings
from rarerain._sql import Connection, identifier, literal, scalar, script
from rarerain._store.folder import Store
from rarerain._store.schema import CHECKS_VERSION, FORMAT, format_of, migrate, refuse_newer
from rarerain._store.series import rainfall_view

_OTHER_SETTINGS = "The maxima were derived with other [year] or [series] settings. `rarerain refit` derives them again."
_OLDER_CHECKS = "The records have not been through this release's checks of the data. `rarerain refit` applies them."
# A private file is thrown away after a crash, so it needs no write-ahead log. It must end with a checkpoint.
WITHOUT_LOG = "recovery_mode 'no_wal_writes'"
_THREADS = "select current_setting('threads')"


@dataclass(frozen=True)
class Snapshot:
    """An in-memory database with a snapshot attached as `snapshot`, and a view of each public table."""

    store: Store
    number: int
    settings: Settings
    connection: Connection
    derived_with: str
    checks_version: int

    @property
    def needs_deriving(self) -> bool:
        """Whether the checks, or the settings of the year or the series, have changed since its maxima were settled."""
        return self.checks_version != CHECKS_VERSION or self.derived_with != self.settings.derivation_json()

    @property
    def caution(self) -> str:
        """What a reader must know if that bears on the records held, and otherwise nothing."""
        if not self.needs_deriving:
            return ""
        has_readings, has_maxima = (
            scalar(self.connection, f"select count(*) from snapshot.internal.{table}")
            for table in ("reading_spans", "maxima")
        )
        if self.checks_version != CHECKS_VERSION:
            return _OLDER_CHECKS if has_readings or has_maxima else ""
        return _OTHER_SETTINGS if has_readings else ""

    def on_own_cursor(self) -> "Snapshot":
        """For another thread, or for temporary tables that others should not see."""
        return replace(self, connection=self.connection.cursor())


def scratch_connection(writing: bool = False) -> Connection:
    """An in-memory database that spills to the system's temporary folder, not the working one."""
    spill = Path(tempfile.gettempdir()) / f"rarerain-{uuid.uuid4().hex}"
    connection = duckdb.connect(config={"temp_directory": str(spill)})
    connection.execute("set global TimeZone = 'UTC'")
    with suppress(duckdb.InvalidInputException):  # In Jupyter without ipywidgets, where there can be no bar anyway.
        connection.execute("set enable_progress_bar = false")
    if writing:
        connection.execute(f"set memory_limit = '{800 + 100 * scalar(connection, _THREADS)}MB'")
    return connection


def open_snapshot(store: Store, number: int | None = None, settings: Settings | None = None) -> Snapshot:
    """Open the current snapshot, or a numbered one."""
    settings = settings or store.settings()
    connection = scratch_connection()
    while True:
        wanted = number or store.require_current()
        try:
            attach_in_current_format(connection, store, wanted)
            break
        except StoreError:
            if number or store.current() == wanted:  # Otherwise writers pruned it just as we looked.
                raise
    return _with_views(store, wanted, settings, connection)


def open_file(store: Store, number: int, settings: Settings, path: Path) -> Snapshot:
    """Open a finished draft that has not been published."""
    connection = scratch_connection()
    connection.execute(f"attach {literal(path)} as snapshot (type duckdb, read_only)")
    return _with_views(store, number, settings, connection)


def _with_views(store: Store, number: int, settings: Settings, connection: Connection) -> Snapshot:
    public = connection.execute(script("queries/public_tables")).fetchall()
    connection.execute(
        "".join(f"create view {identifier(name)} as from snapshot.{identifier(name)};" for (name,) in public)
    )
    [(root, derived_with, checks_version)] = connection.execute(
        "select root, derived_with, checks_version from snapshot.internal.settings"
    ).fetchall()
    moved = root != str(store.root)
    connection.execute(
        rainfall_view(connection, store, "snapshot") if moved else "create view rainfall as from snapshot.rainfall"
    )
    return Snapshot(store, number, settings, connection, derived_with, checks_version)


def attach_checked(connection: Connection, store: Store, number: int, name: str, copy: Path | None = None) -> int:
    """Attach a snapshot read-only, or a copy of it for writing, and return its format."""
    path = store.snapshot_path(number)
    try:
        how = WITHOUT_LOG if copy else "read_only"
        connection.execute(f"attach {literal(copy or path)} as {name} (type duckdb, {how})")
        found = format_of(connection, name)
    except duckdb.Error as error:
        if not path.exists():
            raise StoreError(
                f"Snapshot {number} is no longer in {store.snapshots}. Open the current one, "
                "or raise store.keep_snapshots to keep more."
            ) from None
        raise StoreError(f"{path} cannot be opened: {error}. `rarerain verify` names the way back.") from None
    refuse_newer(found, store.root)
    return found


def attach_in_current_format(connection: Connection, store: Store, number: int) -> None:
    """Attach a snapshot read-only as `snapshot`, through a migrated copy if its format is older."""
    if attach_checked(connection, store, number, "snapshot") == FORMAT:
        return
    # The store may be read-only or busy, so a reader migrates a private copy.
    folder = tempfile.mkdtemp(prefix="rarerain-")
    weakref.finalize(connection, shutil.rmtree, folder, ignore_errors=True)
    copy = shutil.copyfile(store.snapshot_path(number), Path(folder) / "migrated.duckdb")
    connection.execute("detach snapshot")
    old_format = attach_checked(connection, store, number, "snapshot", copy=copy)
    connection.execute("use snapshot")
    migrate(connection, old_format)
    connection.execute(
        f"checkpoint snapshot; use memory; detach snapshot; attach {literal(copy)} as snapshot (read_only)"
    )
