"""Bringing the feeds up to a snapshot. Every file is whole before any is replaced."""

import json
import logging
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from rarerain._cores import cores
from rarerain._errors import StoreError
from rarerain._files import clear_partials, crc32_of, move_into_place, partial_beside, put_on_disk, write_text
from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._refit.feeds.database import DATABASE, table_versions, write_database
from rarerain._refit.feeds.editions import Edition, edition_at, read_editions, write_editions
from rarerain._refit.feeds.parts import write_feed
from rarerain._refit.plan import last_refit
from rarerain._sql import Connection, run, scalar
from rarerain._store.faults import fault_of, note_fault
from rarerain._store.folder import Store
from rarerain._store.lock import writer_lock
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._store.schema import FORMAT
from rarerain._store.writing import explaining_disk_faults
from rarerain._version import VERSION
from rarerain._wording import listed

_MANIFEST = "manifest.json"
_FILES = (DATABASE, *(f"{name}.{form}" for name in FEEDS for form in ("csv", "parquet")))
_IDENTITY = "plan_id || refitted_at"
_BY_REFITS = ("design_rainfall", "changes")
_HELD_OPEN = (
    "Another program holds open {}, which therefore has the earlier results. The new ones are beside it, as {}. "
    "Close that program, and Airflow or the next refit puts them in place."
)


def publish_feeds(store: Store) -> None:
    """Bring the feeds up to the current snapshot. Doing so twice, or after a crash, is safe."""
    with _locked(store):
        snapshot, index = open_snapshot(store), read_editions(store.feeds)
        versions = _versions(snapshot.connection)
        wanted = _wanted(snapshot, versions)
        held = {name: edition for name in _FILES if (edition := edition_at(store.feeds / name, index.get(name, [])))}
        outdated = {name: one for name, one in wanted.items() if name not in held or held[name].version != one.version}
        for name in _FILES:
            _next_of(store.feeds / name).unlink(missing_ok=True)
        partials = {name: partial_beside(store.feeds / name) for name in outdated}
        written = _write_all(snapshot, outdated, held, partials)
        index = {name: [one[name] for one in (held, written) if name in one] for name in _FILES}
        write_editions(store.feeds, index)
        behind = [name for name, partial in partials.items() if not _put_in_place(partial, store.feeds / name)]
        for name in behind:
            move_into_place(partials[name], _next_of(store.feeds / name))
        write_editions(store.feeds, {name: own if name in behind else own[-1:] for name, own in index.items()})
        refit_id = wanted[DATABASE].refit[0] or None
        _announce(store, {"snapshot": snapshot.number, "refit_id": refit_id, "versions": versions}, behind)


def read_manifest(store: Store) -> dict[str, Any]:
    """What feeds/manifest.json says was last published, or nothing if it is absent or damaged."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((store.feeds / _MANIFEST).read_bytes()))
    return {}


def catch_up_feeds(store: Store) -> None:
    """Publish a refit whose feeds were never written, and put in place those that another program held open."""
    refit_id = last_refit(open_snapshot(store).connection)
    if not refit_id or (read_manifest(store).get("refit_id") == refit_id and not fault_of(store, "feeds")):
        return
    with _locked(store):
        manifest = read_manifest(store)
        waiting = [store.feeds / name for name in _FILES if name in manifest.get("behind", [])]
        if waiting and manifest.get("refit_id") == refit_id and all(_next_of(path).exists() for path in waiting):
            _announce(store, manifest, [path.name for path in waiting if not _put_in_place(_next_of(path), path)])
            return
    publish_feeds(store)


@contextmanager
def _locked(store: Store) -> Iterator[None]:
    wait_seconds = store.settings().store.lock_wait_seconds
    try:
        with explaining_disk_faults(store), writer_lock(store, "the publishing of feeds", wait_seconds):
            store.feeds.mkdir(exist_ok=True)
            clear_partials(store.feeds)
            try:
                yield
            finally:
                clear_partials(store.feeds)
    except StoreError as error:
        note_fault(store, "feeds", str(error))
        raise


def _versions(connection: Connection) -> dict[str, str]:
    """For each feed, a text that changes whenever it does. A new format may add columns."""
    [(last_change,)] = run(connection, "feeds/parts/last_change").fetchall()
    digest = "select count(*) || ':' || coalesce(sum(hash(feed)), 0) from ({}) as feed"
    return {
        name: f"{FORMAT} {last_change if name in _BY_REFITS else scalar(connection, digest.format(feed_query(name)))}"
        for name in FEEDS
    }


def _wanted(snapshot: Snapshot, versions: dict[str, str]) -> dict[str, Edition]:
    connection = snapshot.connection
    # New checks fill in columns of estimates that otherwise stand.
    checks = scalar(connection, "select max(checks_version) from snapshot.internal.fitted_curves")
    layout = f"{FORMAT} {VERSION} {pa.__version__} {checks}"
    [refit] = connection.execute(
        f"select coalesce(max(refit_id), 0), arg_max({_IDENTITY}, refit_id) from refits"
    ).fetchall()
    tables = table_versions(connection, versions)
    # Not the time of a refit that found nothing to do, which is no reason to write the database again.
    loads = scalar(connection, f"select (last_load_at, loads_since_refit) from ({feed_query('freshness')})")
    layouts = f"{layout} {snapshot.settings.method_stored}"
    whole = " ".join(map(str, [layouts, loads, *(one for name, one in tables.items() if name != "freshness")]))
    files = {name: Edition(versions[name.partition(".")[0]], layout, refit) for name in _FILES if name != DATABASE}
    return {DATABASE: Edition(whole, layouts, refit, tables=tables)} | files


def _write_all(
    snapshot: Snapshot, wanted: dict[str, Edition], held: dict[str, Edition], partials: dict[str, Path]
) -> dict[str, Edition]:
    def write(name: str, for_parts: Executor) -> Edition:
        path, partial, edition = snapshot.store.feeds / name, partials[name], wanted[name]
        with snapshot.connection.cursor() as connection:
            earlier = _to_build_on(connection, path, held.get(name), edition)
            if name == DATABASE:
                edition = write_database(connection, snapshot.settings.method_stored, path, partial, edition, earlier)
            else:
                edition = write_feed(connection, for_parts, path, partial, edition, earlier)
        put_on_disk(partial)  # Now, while other feeds are still being worked out.
        return replace(edition, size=partial.stat().st_size, crc32=crc32_of(partial))

    with ThreadPoolExecutor(min(cores(), 4)) as for_parts, ThreadPoolExecutor(3) as for_files:
        return dict(zip(wanted, for_files.map(lambda name: write(name, for_parts), wanted), strict=True))


def _to_build_on(connection: Connection, path: Path, earlier: Edition | None, edition: Edition) -> Edition | None:
    """The file must be as we wrote it, and from this store's own past, not a branch that was rolled back."""
    if not earlier or earlier.layout != edition.layout:
        return None
    refit_id, identity = earlier.refit
    is_ancestor = scalar(connection, f"select {_IDENTITY} = ? from refits where refit_id = ?", identity, refit_id)
    return edition_at(path, [earlier], reading_it=True) if is_ancestor else None


def _put_in_place(finished: Path, path: Path) -> bool:
    """Windows refuses for as long as a program such as Excel has the old file open."""
    try:
        move_into_place(finished, path)
    except PermissionError:
        return False
    # A client that opened the old database for writing may have left its log, which must not be played on the new one.
    path.with_name(f"{path.name}.wal").unlink(missing_ok=True)
    return True


def _next_of(path: Path) -> Path:
    return path.with_stem(f"{path.stem}-next")


def _announce(store: Store, manifest: dict[str, object], behind: list[str]) -> None:
    message = _HELD_OPEN.format(listed(behind), listed([_next_of(Path(name)).name for name in behind]))
    if behind:
        logging.getLogger("rarerain").warning("%s", message)
    note_fault(store, "feeds", message if behind else None)
    write_text(store.feeds / _MANIFEST, json.dumps(manifest | {"behind": behind}, indent=2))
