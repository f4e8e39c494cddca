"""Following a store from one snapshot to the next, as a server or a BI tool must."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

from rarerain._errors import RarerainError
from rarerain._store.folder import Store

Opened = TypeVar("Opened")


class Following(Generic[Opened]):
    """Whatever `open_newest` makes of the store, made again when its snapshot or its settings change."""

    def __init__(self, store: Store, open_newest: Callable[[Store], Opened]) -> None:
        self._store, self._open, self._lock = store, open_newest, threading.Lock()
        self._seen = self._state()
        self.opened = open_newest(store)

    @property
    def has_changed(self) -> bool:
        """Whether a snapshot has been published, or the settings edited, since we last looked."""
        return self._state() != self._seen

    def refresh(self) -> Opened:
        """Open the store again if it has changed. If that fails, warn and return what was open before."""
        with self._lock:
            if (state := self._state()) != self._seen:
                try:
                    self.opened = self._open(self._store)
                except RarerainError as error:  # Such as a half-edited settings file.
                    logging.getLogger("rarerain").warning("Still serving the earlier snapshot. %s", error)
                self._seen = state
            return self.opened

    def _state(self) -> tuple[object, object]:
        published = edited = None
        with suppress(RarerainError, OSError):
            number = self._store.require_current()
            published = number, self._store.snapshot_path(number).stat().st_mtime_ns
            edited = self._store.settings_path.stat().st_mtime_ns
        return published, edited
