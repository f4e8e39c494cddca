"""A store as one zip file, which holds its current snapshot and all that goes with it."""

import json
import logging
import mmap
import os
import re
import shutil
import tempfile
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Any

import duckdb
import tomlkit

from rarerain._arrivals.folders import inbox_lock, inbox_path
from rarerain._backups.verifying import LAST_BACKUP, faults_of_records, series_files
from rarerain._errors import ArgumentError, StoreError
from rarerain._files import (
    clear_abandoned_partials,
    crc32_of,
    decode_text,
    move_into_place,
    named_like,
    replacing,
    write_text,
)
from rarerain._refit.feeds.publishing import publish_feeds
from rarerain._refit.plan import last_refit
from rarerain._sql import Connection, literal, scalar
from rarerain._store.folder import Pointer, Store, StorePath
from rarerain._store.reading import attach_checked, open_snapshot, scratch_connection
from rarerain._store.schema import FORMAT, STORAGE_VERSION, format_of, migrate, refuse_newer
from rarerain._version import VERSION

_CONTENTS = "rarerain-backup.json"
_MEMBER = re.compile(r"rarerain\.toml|profiles\.toml|current\.json|(snapshots|series)/[\w.-]+|inbox/held/.+", re.DOTALL)
_A_MIRROR = '"mirror": "http'
_log = logging.getLogger("rarerain")


def backup(file: str | os.PathLike[str], *, store: StorePath = None) -> Path:
    """Write the store to one zip file, and return the full path of that file.

    Loads and refits may go on meanwhile. The backup holds the current snapshot with all its history, the readings, the
    settings and profiles, and whatever is held in the inbox. It holds no password. It leaves out the feeds, which
    `restore` writes again.

    - `file` is the path to write, in a folder that exists. An earlier backup there is replaced.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It raises `ArgumentError` if the folder does not exist, or if the path is that of some other kind of file. It raises
    `StoreError` if there is no store, or if the file cannot be written. It raises that too if the records are damaged,
    so that they cannot replace a good backup.

    Example:
        >>> rarerain.backup("rainfall.zip").name
        'rainfall.zip'
    """
    folder, target = Store.at(store), Path(file).absolute()
    folder.require_current()
    if not target.parent.is_dir() or target.is_dir():
        raise ArgumentError(f"The backup must be a file in a folder that exists, not {target}.")
    if target.exists() and target.stat().st_size and not _is_backup(target):
        raise ArgumentError(f"{target} exists and is not a backup, so it was left alone. Choose another name.")
    clear_abandoned_partials(target.parent)
    with (
        _explaining("No backup was written"),
        replacing(target) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        _write_store(archive, folder)
    with suppress(OSError):
        folder.state.mkdir(exist_ok=True)
        write_text(folder.state / LAST_BACKUP, f"{target}, of {datetime.now(UTC):%Y-%m-%d %H:%M} UTC")
    return target


def _write_store(archive: zipfile.ZipFile, store: Store) -> None:
    with tempfile.TemporaryDirectory(prefix="rarerain-") as scratch:
        copy = Path(scratch) / "snapshot.duckdb"
        with _held_still(store) as held:  # So that no decision falls between the snapshot and what is held.
            pointer = _copy_snapshot(store, copy)
            for path in filter(Path.is_file, sorted(held.rglob("*"))):
                _add(archive, f"inbox/held/{path.relative_to(held).as_posix()}", path)
        with scratch_connection() as connection:
            attach_checked(connection, store, pointer.snapshot, "snapshot", copy=copy)
            names = series_files(connection)
            clean = _without_mirrors(connection, copy)
        pointer = pointer._replace(format=FORMAT if clean else pointer.format, crc32=crc32_of(clean or copy))
        _add(archive, store.snapshot_path(pointer.snapshot).relative_to(store.root).as_posix(), clean or copy)
    for path in [*(store.series / name for name in names), *filter(Path.exists, [store.profiles_path])]:
        _add(archive, path.relative_to(store.root).as_posix(), path)
    archive.writestr("rarerain.toml", _without_secrets(store.settings_path))
    archive.writestr("current.json", store.pointer_text(pointer))
    contents = {"format": pointer.format, "written_by": VERSION, "files": archive.namelist()}
    archive.writestr(_CONTENTS, json.dumps(contents, indent=1))


@contextmanager
def _held_still(store: Store) -> Iterator[Path]:
    with ExitStack() as stack:
        if (inbox := inbox_path(store)).is_dir() and os.access(inbox, os.W_OK):
            stack.enter_context(inbox_lock(store))
        yield inbox / "held"


def _copy_snapshot(store: Store, copy: Path) -> Pointer:
    while pointer := store.pointer():
        if not (faults := faults_of_records(store, pointer)):
            with suppress(FileNotFoundError):
                shutil.copyfile(store.snapshot_path(pointer.snapshot), copy)
                return pointer
        elif store.pointer() == pointer:  # Otherwise writers may have pruned it as we looked.
            raise StoreError(f"No backup was written. {faults[0].file} {faults[0].fault}. Run `rarerain verify`.")
    raise StoreError(f"No backup was written, as {store.root} has no snapshot.")


def _without_mirrors(connection: Connection, copy: Path) -> Path | None:
    """Earlier releases kept the mirror's address in the snapshot, and its bytes outlast the migration that removes it.

    Returns a file that is written afresh, if the attached copy has any trace of one.
    """
    texts = "select json from snapshot.internal.settings union all select settings from snapshot.refits"
    with copy.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as raw:
        has_trace = raw.find(_A_MIRROR.encode()) >= 0
    if not has_trace and not scalar(connection, f"select bool_or(contains(json, ?)) from ({texts})", _A_MIRROR):
        return None
    clean = copy.with_name("clean.duckdb")
    connection.execute("use snapshot")
    migrate(connection, format_of(connection, "snapshot"))
    connection.execute(f"attach {literal(clean)} as clean (storage_version {literal(STORAGE_VERSION)})")
    connection.execute("copy from database snapshot to clean; detach clean")
    return clean


def _add(archive: zipfile.ZipFile, name: str, path: Path) -> None:
    with path.open("rb") as source, archive.open(name, "w", force_zip64=True) as member:
        shutil.copyfileobj(source, member, 2**20)


def _without_secrets(settings_path: Path) -> str:
    """A mirror's address is the one setting that can hold a password."""
    text = decode_text(settings_path.read_bytes()) if settings_path.exists() else ""
    settings: Any = tomlkit.parse(text)
    if re.search("[@?]", settings.get("fetch", {}).get("mirror", "")):
        _log.warning("fetch.mirror may hold a password, so the backup leaves it out. Set it again after a restore.")
        settings["fetch"]["mirror"] = ""
    return re.sub(r"(?<=://)[^/\s]*@", "", tomlkit.dumps(settings))


def _is_backup(path: Path) -> bool:
    with suppress(zipfile.BadZipFile, OSError), zipfile.ZipFile(path) as archive:
        return _CONTENTS in archive.namelist()
    return False


def restore(file: str | os.PathLike[str], *, store: StorePath = None) -> Path:
    """Unpack a backup as a new store, write its feeds, and return the full path of its folder.

    - `file` is a zip file that `backup` wrote.
    - `store` is the folder to restore into, which must be new or empty. By default it is the one that `RARERAIN_STORE`
      names, or else `./rarerain-store`.

    It raises `ArgumentError` if there is no such file. It raises `StoreError`, and restores nothing, if the folder is
    not empty, or if the backup is damaged or from a newer release.

    Example:
        >>> folder = rarerain.restore(rarerain.backup("rainfall.zip"), store="restored")
        >>> rarerain.connect(folder).sql("select count(*) from gauges").fetchall()
        [(92,)]
    """
    folder, source = Store.at(store), Path(file)
    if not source.is_file():
        raise ArgumentError(f"There is no file {source}. Name one that `rarerain backup` wrote.")
    _clear_unfinished_restore(folder.root)
    if folder.root.exists() and any(folder.root.iterdir()):
        raise StoreError(
            f"{folder.root} is not empty, and a restore replaces nothing. Name a new folder with --store "
            "(store= in Python)."
        )
    was_there, unpacked = folder.root.exists(), Store(folder.root / f".restoring-{uuid.uuid4().hex}")
    try:
        with _explaining("Nothing was restored"):
            _unpack(source, unpacked)
    except BaseException:
        shutil.rmtree(unpacked.root if was_there else folder.root, ignore_errors=True)
        raise
    # The folder may be a mount, which cannot be renamed. It becomes a store when its snapshot arrives, so that is last.
    for part in sorted(
        unpacked.root.iterdir(), key=lambda part: (part.name == "current.json", part.name == "snapshots")
    ):
        part.rename(folder.root / part.name)
    unpacked.root.rmdir()
    _place_held(folder)
    if last_refit(open_snapshot(folder).connection):
        publish_feeds(folder)
    return folder.root


def _clear_unfinished_restore(root: Path) -> None:
    for unfinished in named_like(root, r"\.restoring-[0-9a-f]{32}"):
        shutil.rmtree(unfinished)


def _unpack(source: Path, store: Store) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            contents = json.loads(archive.read(_CONTENTS))
            refuse_newer(int(contents["format"]), source)
            for name in contents["files"]:
                if not _MEMBER.fullmatch(name) or {"..", ""} & set(re.split(r"[/\\]", name)):
                    raise ValueError(name)
                path = store.root.joinpath(*PurePosixPath(name).parts)
                path.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(name) as member, path.open("xb") as unpacked:
                    shutil.copyfileobj(member, unpacked, 2**20)
                move_into_place(path, path)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, NotImplementedError):
        raise StoreError(
            f"{source} is damaged, or is not a backup. Nothing was restored. Try an earlier one."
        ) from None
    if not (pointer := store.pointer()) or faults_of_records(store, pointer):
        raise StoreError(f"{source} does not hold a whole store. Nothing was restored. Try an earlier one.")


@contextmanager
def _explaining(outcome: str) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.IOException) as error:
        raise StoreError(f"{outcome}: {error}. Check the path, the free space and permissions.") from None


def _place_held(store: Store) -> None:
    """An inbox outside the store may be the one that the original still uses, so nothing is written there."""
    held, inbox = store.root / "inbox" / "held", inbox_path(store).resolve()
    if not inbox.is_relative_to(store.root):
        waiting = f" The held files are in {held}." * held.exists()
        _log.warning("inbox.folder is %s, outside this store. No two stores may share it.%s", inbox, waiting)
    elif held.exists() and inbox != held.parent:
        inbox.mkdir(parents=True, exist_ok=True)
        held.rename(inbox / "held")
