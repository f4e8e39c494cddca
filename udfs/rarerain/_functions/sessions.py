"""Which snapshot a call belongs to. Each connection's macros pass its token to the shared functions."""

import threading
import uuid
import weakref
from pathlib import Path
from typing import TYPE_CHECKING

from rarerain._store.folder import Store
from rarerain._store.reading import Snapshot, open_snapshot

if TYPE_CHECKING:
    from rarerain._estimation.estimator import Estimator


class Session:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._lock = threading.Lock()
        self._estimator: Estimator | None = None

    @property
    def estimator(self) -> "Estimator":
        from rarerain._estimation.archive import Archive
        from rarerain._estimation.estimator import Estimator

        with self._lock:
            self._estimator = self._estimator or Estimator(Archive(self.snapshot))
            return self._estimator


_SESSIONS: dict[str, Session] = {}


def start_session(snapshot: Snapshot, connection: object) -> str:
    """Return the token of a session that lasts as long as the user keeps `connection`."""
    token = f"{uuid.uuid4().hex} {snapshot.number} {snapshot.store.root}"
    _SESSIONS[token] = Session(snapshot)
    weakref.finalize(connection, _SESSIONS.pop, token, None)
    return token


def session_of(token: str) -> Session:
    if token not in _SESSIONS:  # A cursor has outlived the connection that it came from.
        _, number, root = token.split(" ", 2)
        _SESSIONS[token] = Session(open_snapshot(Store(Path(root)), int(number)))
    return _SESSIONS[token]
