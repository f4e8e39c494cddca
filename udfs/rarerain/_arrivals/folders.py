"""The inbox and its folders. No file in them is ever deleted or overwritten."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from rarerain._errors import StoreError
from rarerain._store.folder import Store

OWN_FOLDERS = ("loaded", "rejected", "held")
REASON, ACCOUNT = ".reason.txt", ".account.txt"


def inbox_path(store: Store) -> Path:
    """Where the settings put the inbox, whether or not it exists yet."""
    return store.settings().inbox.path_in(store.root)


def inbox_of(store: Store) -> Path:
    """The inbox, made if need be."""
    inbox = inbox_path(store)
    if inbox.is_file():
        raise StoreError(f"{inbox} is a file, but the inbox is a folder. Move it away, and drop it in the new folder.")
    (inbox / ".claimed").mkdir(parents=True, exist_ok=True)
    return inbox


@contextmanager
def inbox_lock(store: Store) -> Iterator[Path]:
    """Whoever moves files in the inbox holds this, and takes it before the writer's lock."""
    inbox = inbox_of(store)
    lock = FileLock(inbox / ".lock", timeout=store.settings().store.lock_wait_seconds)
    try:
        lock.acquire()
    except Timeout:
        raise StoreError(f"Files in {inbox} are being loaded. Try again, or raise store.lock_wait_seconds.") from None
    try:
        yield inbox
    finally:
        lock.release()


def free_name(folder: Path, name: str) -> Path:
    """A name that replaces no earlier file, cannot be taken for one of our notes, and leaves room for a suffix."""
    folder.mkdir(exist_ok=True)
    name = name.encode(errors="replace")[-170:].decode(errors="ignore").lstrip(".")
    name += "_" * name.endswith((REASON, ACCOUNT))
    taken = (folder / name).exists() or (folder / name).is_symlink()
    return folder / (f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{name}" if taken else name)


def beside(path: Path, suffix: str) -> Path:
    """The path of one of our notes on a file: the file's whole name, with the suffix added."""
    return path.with_name(path.name + suffix)


def parts_of(path: Path) -> list[Path]:
    """An arrival itself and, if it is a folder, all that lies in it, in a fixed order."""
    return [path, *sorted(path.rglob("*") if path.is_dir() else ())]
