"""Which snapshot a call belongs to. Each connection's macros pass its token to the shared functions."""

import hmac
import secrets
import threading
import uuid
import weakref
from typing import TYPE_CHECKING

from rarerain._errors import ArgumentError
from rarerain._settings import Settings
from rarerain._store.folder import Store
from rarerain._store.reading import Snapshot, open_snapshot

if TYPE_CHECKING:
    from rarerain._estimation.estimator import Estimator


class Session:
    """The snapshot that one connection's functions read, and the fits that they have made from it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._lock = threading.Lock()
        self._estimator: Estimator | None = None

    @property
    def estimator(self) -> "Estimator":
        """It is made on first use, so that a query of the tables alone does not wait for numba."""
        from rarerain._estimation.archive import Archive
        from rarerain._estimation.estimator import Estimator

        with self._lock:
            self._estimator = self._estimator or Estimator(Archive(self.snapshot))
            return self._estimator


_SESSIONS: dict[str, Session] = {}
# A cursor can outlive its connection, and nothing tells when it ends. So a token carries the number of its origin,
# which is the snapshot and settings to open again. Connections to one snapshot share an origin.
_ORIGINS: dict[tuple[Store, int, Settings], int] = {}
_NUMBERING = threading.Lock()
# Tokens are signed, since a query could make one up.
_SIGNING_KEY = secrets.token_bytes(32)
_KEPT_OPEN: dict[str, object] = {}


def start_session(snapshot: Snapshot, connection: object) -> str:
    """Return the token of a session that lasts as long as the user keeps `connection`."""
    with _NUMBERING:
        origin = _ORIGINS.setdefault((snapshot.store, snapshot.number, snapshot.settings), len(_ORIGINS))
    token = _signed(f"{origin}-{uuid.uuid4().hex}")
    _SESSIONS[token] = Session(snapshot)
    weakref.finalize(connection, _SESSIONS.pop, token, None)
    return token


def end_session_with(token: str, users: object, own: object) -> None:
    """Keep the session's own connection open for as long as a user's connection, or until it is released."""
    _KEPT_OPEN[token] = own
    weakref.finalize(users, release_session, token)


def release_session(token: str) -> None:
    """Let go of the connection that `end_session_with` kept open."""
    _KEPT_OPEN.pop(token, None)


def session_of(token: str) -> Session:
    """The session of a token. If its connection has gone, the same snapshot is opened again."""
    if session := _SESSIONS.get(token):
        return session
    if not hmac.compare_digest(str(token).encode(), _signed(str(token).rpartition("-")[0]).encode()):
        raise ArgumentError("This needs a store. Use rarerain.connect or rarerain.attach.")
    from rarerain._sql_functions.connection import connect_to

    # A cursor or a query has outlived the connection that it came from.
    with _NUMBERING:
        origin = list(_ORIGINS)[int(token.partition("-")[0])]
    connect_to(snapshot := open_snapshot(*origin))
    return _SESSIONS.setdefault(token, Session(snapshot))


def _signed(text: str) -> str:
    return f"{text}-{hmac.digest(_SIGNING_KEY, text.encode(), 'sha256').hex()[:32]}"
