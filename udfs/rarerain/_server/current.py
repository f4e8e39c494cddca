"""The snapshot that requests are answered from. Each request keeps to the one that it started with."""

import threading
import uuid
from collections import OrderedDict
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rarerain._health.problems import Health, Problem
from rarerain._refit.feeds import feed_query
from rarerain._refit.staleness import find_stale
from rarerain._sql import Connection, rows
from rarerain._sql_functions.connection import connect_to
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

if TYPE_CHECKING:
    from rarerain._server.search import Finder

_ANSWERS_KEPT = 64
_LARGEST_KEPT_BYTES = 2**20


class Served:
    def __init__(self, store: Store) -> None:
        self.snapshot = open_snapshot(store)
        self.snapshot.connection.execute("set memory_limit = '400MB'")
        self._connection = connect_to(self.snapshot)
        path = store.snapshot_path(self.snapshot.number)
        try:
            self.identity = f"{self.snapshot.number} {path.stat().st_mtime_ns}"
        except FileNotFoundError:  # Pruned already, but still open to us.
            self.identity = uuid.uuid4().hex
        self._health = Health(self.snapshot.on_own_cursor())
        self._lock = threading.Lock()
        self._stale: frozenset[tuple[float, float, str]] | None = None
        self._answers: OrderedDict[Hashable, Any] = OrderedDict()

    def problems(self) -> list[Problem]:
        """One thread may ask at a time."""
        return self._health.problems()

    @cached_property
    def totals(self) -> dict[str, Any]:
        query = (
            "select *, epoch(last_load_at) as last_load_timestamp_seconds, epoch(refitted_at) as "
            "last_refit_timestamp_seconds, (select count(*) from design_rainfall) as estimates "
            f"from ({feed_query('freshness')})"
        )
        with self.cursor() as connection:
            return rows(connection.execute(query))[0]

    @cached_property
    def finder(self) -> "Finder":
        from rarerain._server.search import Finder

        with self.cursor() as connection:
            return Finder(connection)

    def cursor(self) -> Connection:
        return self._connection.cursor()

    def stale_places(self) -> frozenset[tuple[float, float, str]]:
        """Sites, with their method, whose stored estimates a refit would replace or remove."""
        with self._lock:
            if self._stale is None:
                own = self.snapshot.on_own_cursor()
                find_stale(own)
                self._stale = frozenset(
                    own.connection.execute("select latitude, longitude, method from outdated").fetchall()
                )
            return self._stale

    def recall(self, key: Hashable) -> Any:
        return self._answers.get(key)

    def remember(self, key: Hashable, answer: Any) -> Any:
        if isinstance(answer, bytes) and len(answer) > _LARGEST_KEPT_BYTES:
            return answer
        self._answers[key] = answer
        while len(self._answers) > _ANSWERS_KEPT:
            with suppress(KeyError):
                self._answers.popitem(last=False)
        return answer
