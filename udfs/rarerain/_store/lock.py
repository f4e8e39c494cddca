"""One writer at a time. The operating system holds the lock, so it ends with its process."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from filelock import FileLock, Timeout

from rarerain._errors import StoreError
from rarerain._store.folder import Store

_log = logging.getLogger("rarerain")


@contextmanager
def writer_lock(store: Store, purpose: str, wait_seconds: float) -> Iterator[None]:
    """Wait for the store's one lock, and hold it. `purpose` is shown to other writers while they wait."""
    lock, note = FileLock(store.root / "writer.lock"), store.root / "writer.txt"

    def holder() -> str:
        with suppress(OSError):
            return note.read_text(encoding="utf-8", errors="replace").strip() or "another writer"
        return "another writer"

    try:
        lock.acquire(timeout=0)
    except Timeout:
        _log.info("Waiting for %s.", holder())
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            raise StoreError(
                f"The store at {store.root} is being written by {holder()}. "
                "Try again when it has finished, or raise store.lock_wait_seconds."
            ) from None
    try:
        since = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC"
        note.write_text(
            f"{purpose} (process {os.getpid()} on {socket.gethostname()}, since {since})\n", encoding="utf-8"
        )
        yield
    finally:
        with suppress(OSError):
            note.unlink()
        lock.release()
