"""What is wrong with a store just now. `status`, /health, /metrics and the alerts all read this one list."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property

import duckdb

from rarerain._arrivals.folders import ACCOUNT, OWN_FOLDERS, REASON, beside
from rarerain._arrivals.held import SEND_AGAIN, how_to_decide, undecided, without_tickets
from rarerain._errors import RarerainError
from rarerain._refit.feeds.publishing import read_manifest
from rarerain._refit.plan import last_refit
from rarerain._refit.schedule import reason_to_wait
from rarerain._refit.staleness import Staleness, find_stale
from rarerain._sql import run, scalar
from rarerain._store.faults import fault_of, fault_path
from rarerain._store.folder import Store
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._wording import listed

_FAILURES = {
    "export": "The export to PostgreSQL failed",
    "feeds": "Some feeds could not be replaced",
    "fetch": "The fetch failed",
    "inbox": "The inbox could not be emptied",
    "webhook": "The webhook could not be told",
}
_LONGEST_PUBLISHING_SECONDS = 1800
KINDS = ("held", "rejected", "stale", "overdue", "unswept", *(f"{work}_failed" for work in _FAILURES))


@dataclass(frozen=True)
class Problem:
    """One thing that needs someone's attention, with a message that says what to do."""

    kind: str
    key: str
    """The same for as long as this problem lasts, and another if it comes again."""
    message: str


def last_sweep(store: Store) -> float | None:
    """When Airflow last looked in the inbox. A store that it never has is tended by hand, and is never called late."""
    with suppress(OSError):
        return (store.state / "swept").stat().st_mtime
    return None


def problems_of(store: Store) -> list[Problem]:
    """For a caller that must not fail, even if the store cannot be read."""
    try:
        return Health(open_snapshot(store)).problems()
    except (RarerainError, duckdb.Error) as error:
        return [Problem("unreadable", "", f"The store cannot be read. {error}")]


class Health:
    """What depends on the snapshot is found once, and the rest at each call. One thread may use it at a time."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._store, self._rule = snapshot, snapshot.store, snapshot.settings.alerts
        self._inbox = snapshot.settings.inbox.path_in(self._store.root)

    def problems(self) -> list[Problem]:
        """All that stand now. Lateness counts only in a store whose inbox Airflow has swept."""
        late = [*self._stale(), *self._overdue(), *self._unswept()] if last_sweep(self._store) else []
        return [*self._held(), *self._rejected(), *late, *self._unpublished(), *self._failures()]

    def _held(self) -> Iterator[Problem]:
        for held in undecided(self._inbox, self._snapshot.connection):
            yield Problem("held", held.hold_id, f"{held.name} is held. {held.reason} {how_to_decide(held)}")
        for path in without_tickets(self._inbox):
            yield Problem("held", path.name, f"{path.name} lies in inbox/held with no account. {SEND_AGAIN}")

    def _rejected(self) -> Iterator[Problem]:
        for note in sorted((self._inbox / "rejected").glob(f"*{REASON}")):
            path = note.with_name(note.name.removesuffix(REASON))
            with suppress(OSError):
                written, _ = note.stat().st_mtime, path.lstat()
                was_decided = beside(path, ACCOUNT).exists()
                if not was_decided and time.time() - written < 86400 * self._rule.rejected_days:
                    why = note.read_text("utf-8", "replace").partition("\n")[0]
                    yield Problem("rejected", f"{path.name} {written}", f"{path.name} was rejected. {why}")

    def _stale(self) -> Iterator[Problem]:
        hours = (time.time() - self._changed_at) / 3600
        if 0 < self._rule.stale_hours < hours and self._is_stale and not reason_to_wait(*self._is_stale):
            advice = "See the DAG rarerain_refit, or run `rarerain refit`."
            yield Problem("stale", str(self._last_refit), f"The estimates have been stale for {hours:.0f} h. {advice}")

    def _overdue(self) -> Iterator[Problem]:
        if not self._rule.overdue_days or self._last_year is None or not 1000 <= self._last_year < 9998:
            return
        ended = self._snapshot.settings.year.days_of(year := self._last_year + 1)[1]
        if (today() - ended).days > self._rule.overdue_days:
            advice = "It may be among the held files. " * bool(undecided(self._inbox, self._snapshot.connection))
            advice += "If no more is expected, set alerts.overdue_days to 0."
            yield Problem("overdue", str(year), f"The year {year} ended on {ended}, and no gauge has it yet. {advice}")

    def _unswept(self) -> Iterator[Problem]:
        """Someone who has given up Airflow is not nagged unless they drop a file."""
        swept, limit = last_sweep(self._store) or 0, 3600 * self._rule.stale_hours
        if 0 < limit < time.time() - swept:
            names = [path.name for path in self._inbox.glob("[!.~]*") if path.name not in OWN_FOLDERS]
            if names:
                hours = f"{(time.time() - swept) / 3600:.0f} h"
                yield Problem("unswept", str(swept), f"Airflow has not run for {hours}, and {listed(names)} waits.")

    def _unpublished(self) -> Iterator[Problem]:
        """A refit that was killed after its commit leaves no note of a fault."""
        if self._last_refit and time.time() - self._refitted_at > _LONGEST_PUBLISHING_SECONDS:
            published = read_manifest(self._store).get("refit_id") or 0
            if 0 < published < self._last_refit and not fault_of(self._store, "feeds"):
                told = f"The feeds are of refit {published}, not {self._last_refit}. Run `rarerain refit`."
                yield Problem("feeds_failed", str(published), told)

    def _failures(self) -> Iterator[Problem]:
        for work, what in _FAILURES.items():
            if fault := fault_of(self._store, work):
                since = f"{datetime.fromtimestamp(fault.since, UTC):%Y-%m-%d %H:%M} UTC"
                lasts = f"This stands until it succeeds, or you delete {fault_path(self._store, work)}."
                yield Problem(f"{work}_failed", str(fault.since), f"{what}, first at {since}. {fault.message} {lasts}")

    @cached_property
    def _changed_at(self) -> float:
        """Of the oldest change that awaits a refit. Where that left no trace, the latest write stands in."""
        [(oldest, latest)] = run(self._snapshot.connection, "refit/pending_since").fetchall()
        with suppress(OSError):
            latest = max(latest or 0, self._store.settings_path.stat().st_mtime)
        return oldest or latest or time.time()

    @cached_property
    def _is_stale(self) -> tuple[Snapshot, Staleness] | None:
        own = self._snapshot.on_own_cursor()
        return None if (staleness := find_stale(own)).is_current else (own, staleness)

    @cached_property
    def _last_refit(self) -> int:
        return last_refit(self._snapshot.connection)

    @cached_property
    def _refitted_at(self) -> float:
        return scalar(self._snapshot.connection, "select epoch(max(refitted_at)) from refits")

    @cached_property
    def _last_year(self) -> int | None:
        return scalar(
            self._snapshot.connection,
            "select max(water_year) from annual_maxima where water_year <= ?",
            today().year + 1,
        )


def today() -> date:
    """The date in UTC, whatever the machine's own zone."""
    return datetime.now(UTC).date()
