"""Loading the files that are dropped into an inbox.

A file is claimed by renaming it, tried, loaded or held, and only then moved on. A crash at any point leaves it
claimed, the next sweep takes it up, and the store knows by its checksum whether it is already in.
"""

import logging
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from rarerain._arrivals.deciding import clear_decided
from rarerain._arrivals.folders import ACCOUNT, OWN_FOLDERS, REASON, beside, free_name, inbox_lock, parts_of
from rarerain._arrivals.held import hold, tickets, turned_away
from rarerain._errors import InputError, UnknownGaugeError
from rarerain._files import write_text
from rarerain._loading.account import HeldError
from rarerain._loading.ledger import LoadReport
from rarerain._loading.load import load_inputs
from rarerain._loading.years import derive_with_new_settings
from rarerain._readers.formats import UNFINISHED_SUFFIXES
from rarerain._sql import scalar
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from rarerain._store.writing import Draft
from rarerain._wording import listed

_log = logging.getLogger("rarerain")
_LONGEST_WAIT_SECONDS = 3600


@dataclass(frozen=True)
class Sweep:
    """File names, by what became of them."""

    loaded: list[str] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    held: list[str] = field(default_factory=list)


def sweep_inbox(store: Store) -> Sweep:
    """Load, hold or reject each file that has stopped changing, oldest first, under the inbox's lock."""
    store.require_current()
    sweep = Sweep()
    with inbox_lock(store) as inbox:
        clear_decided(store, inbox)
        sweep.waiting.extend(_claim_arrivals(inbox, store.settings().inbox.settle_seconds))
        is_arriving = bool(sweep.waiting)
        queue = sorted(inbox.glob(".claimed/*/*"), key=lambda path: (path.lstat().st_mtime_ns, path.name))
        if queue and open_snapshot(store).needs_deriving:  # Or what new settings move would be laid on the arrival.
            derive_with_new_settings(store)
        while queue:
            path = queue[0]
            try:
                _load(store, path)
            except HeldError as stopped:
                sweep.held.append(hold(inbox, path, stopped).name)
                path.parent.rmdir()
            except UnknownGaugeError as error:
                # Only gauges may jump the queue: a correction that did would be undone by what it corrects.
                if gauges := next((later for later in queue[1:] if _holds_only_gauges(store, later)), None):
                    queue.insert(0, queue.pop(queue.index(gauges)))
                    continue
                if is_arriving and time.time() - path.parent.stat().st_mtime < _LONGEST_WAIT_SECONDS:
                    sweep.waiting.extend(behind.name for behind in queue)
                    break
                sweep.rejected.append(_reject(inbox, path, f"{error}{_where_gauges_wait(inbox)}"))
            except InputError as error:
                sweep.rejected.append(_reject(inbox, path, str(error)))
            else:
                sweep.loaded.append(_set_aside(path, free_name(inbox / "loaded", path.name)))
            queue.pop(0)
    return sweep


def _where_gauges_wait(inbox: Path) -> str:
    names = [held.name for held in tickets(inbox) if "gauges" in held.kinds]
    return f" The gauges in {listed(names)} are held. If you approve them, drop this file again." if names else ""


def _claim_arrivals(inbox: Path, settle_seconds: float) -> list[str]:
    """Claim what has stopped changing, and return the names of what has not."""
    arriving = []
    for path in sorted(inbox.iterdir()):
        if path.name in OWN_FOLDERS or path.name.startswith((".", "~")):
            continue
        with suppress(FileNotFoundError, PermissionError):  # Its sender has renamed it, or still holds it.
            if time.time() - _last_change(path) < settle_seconds:
                arriving.append(path.name)
            elif not any(part.name.lower().endswith(UNFINISHED_SUFFIXES) for part in parts_of(path)):
                claim = inbox / ".claimed" / uuid.uuid4().hex
                claim.mkdir()
                path.rename(claim / path.name)
    return arriving


def _last_change(path: Path) -> float:
    """Copying can keep an old modification time, or bring one from a fast clock. The change time is our own."""
    stats = [part.lstat() for part in parts_of(path)]
    return max(max(stat.st_ctime, stat.st_mtime if stat.st_mtime <= time.time() else 0) for stat in stats)


def _load(store: Store, path: Path) -> None:
    if path.is_symlink():
        raise InputError(f"{path.name}: this is a link. Drop the file itself.")

    def refuse_known(draft: Draft, reports: Sequence[LoadReport]) -> None:
        """Nobody is asked twice about the same content, and their answer stands even if it would now pass."""
        new = [report.load_id for report in reports if not report.already_loaded]
        checksums = scalar(
            draft.connection, "select list(checksum) from loads where list_contains(?::int[], load_id)", new
        )
        if why := turned_away(store, draft.connection).get(frozenset(checksums or ())):
            raise InputError(f"{path.name}: the same content {why}. If it is right, use `rarerain load`.")

    for report in load_inputs([path], store, "unattended", gated=True, also=refuse_known):
        _log.info("%s is load %d. %s", report.file_name, report.load_id, " ".join(report.notes))


def _holds_only_gauges(store: Store, path: Path) -> bool:
    with suppress(InputError):
        reports = [] if path.is_symlink() else load_inputs([path], store, "unattended", dry_run=True)
        return {report.kind for report in reports} == {"gauges"}
    return False


def _reject(inbox: Path, path: Path, why: str) -> str:
    reason, target = why.replace(str(path), path.name), free_name(inbox / "rejected", path.name)
    _log.warning("Rejected %s", reason)
    write_text(beside(target, REASON), reason + "\n")
    beside(target, ACCOUNT).unlink(missing_ok=True)  # Of an earlier file that someone has removed.
    return _set_aside(path, target)


def _set_aside(path: Path, target: Path) -> str:
    path.rename(target)
    path.parent.rmdir()
    return path.name
