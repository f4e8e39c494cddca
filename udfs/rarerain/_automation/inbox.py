"""Loading the files that are dropped into an inbox.

A file is claimed by renaming it, loaded, and only then moved to `loaded`. A crash at any point leaves it
claimed, the next sweep takes it up, and the store knows by its checksum whether it is already in.
"""

import logging
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from rarerain._errors import InputError, UnknownGaugeError
from rarerain._files import write_text
from rarerain._loading.load import load_inputs
from rarerain._readers.formats import UNFINISHED_SUFFIXES
from rarerain._store.folder import Store

_log = logging.getLogger("rarerain")
_OWN_FOLDERS = ("loaded", "rejected")
_LONGEST_WAIT_SECONDS = 3600


@dataclass(frozen=True)
class Sweep:
    """File names, by what became of them."""

    loaded: list[str] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)


def inbox_of(store: Store) -> Path:
    inbox = store.root / Path(store.settings().inbox.folder or "inbox").expanduser()
    (inbox / ".claimed").mkdir(parents=True, exist_ok=True)
    return inbox


def sweep_inbox(store: Store) -> Sweep:
    store.require_current()
    inbox, sweep = inbox_of(store), Sweep()
    with FileLock(inbox / ".lock"):
        sweep.waiting.extend(_claim_arrivals(inbox, store.settings().inbox.settle_seconds))
        queue = sorted(inbox.glob(".claimed/*/*"), key=lambda path: (path.lstat().st_mtime_ns, path.name))
        while queue:
            path = queue[0]
            try:
                _load(store, path)
            except UnknownGaugeError as error:
                # Only gauges may jump the queue: a correction that did would be undone by what it corrects.
                if gauges := next((later for later in queue[1:] if _holds_only_gauges(store, later)), None):
                    queue.insert(0, queue.pop(queue.index(gauges)))
                    continue
                if sweep.waiting and time.time() - path.parent.stat().st_mtime < _LONGEST_WAIT_SECONDS:
                    sweep.waiting.extend(held.name for held in queue)
                    break
                sweep.rejected.append(_reject(inbox, path, error))
            except InputError as error:
                sweep.rejected.append(_reject(inbox, path, error))
            else:
                sweep.loaded.append(_set_aside(path, _free_name(inbox / "loaded", path.name)))
            queue.pop(0)
    return sweep


def _claim_arrivals(inbox: Path, settle_seconds: float) -> list[str]:
    """Claim what has stopped changing, and return the names of what has not."""
    arriving = []
    for path in sorted(inbox.iterdir()):
        if path.name in _OWN_FOLDERS or path.name.startswith((".", "~")):
            continue
        with suppress(FileNotFoundError, PermissionError):  # Its sender has renamed it, or still holds it.
            if time.time() - _last_change(path) < settle_seconds:
                arriving.append(path.name)
            elif not any(part.name.lower().endswith(UNFINISHED_SUFFIXES) for part in _parts(path)):
                claim = inbox / ".claimed" / uuid.uuid4().hex
                claim.mkdir()
                path.rename(claim / path.name)
    return arriving


def _last_change(path: Path) -> float:
    """Copying can keep an old modification time, or bring one from a fast clock. The change time is our own."""
    stats = [part.lstat() for part in _parts(path)]
    return max(max(stat.st_ctime, stat.st_mtime if stat.st_mtime <= time.time() else 0) for stat in stats)


def _load(store: Store, path: Path) -> None:
    if path.is_symlink():
        raise InputError(f"{path.name}: this is a link. Drop the file itself.")
    for report in load_inputs([path], store, "unattended"):
        _log.info("%s is load %d. %s", report.file_name, report.load_id, " ".join(report.notes))


def _holds_only_gauges(store: Store, path: Path) -> bool:
    with suppress(InputError):
        reports = [] if path.is_symlink() else load_inputs([path], store, "unattended", dry_run=True)
        return {report.kind for report in reports} == {"gauges"}
    return False


def _parts(path: Path) -> list[Path]:
    return [path, *(path.rglob("*") if path.is_dir() else ())]


def _reject(inbox: Path, path: Path, error: InputError) -> str:
    reason, target = str(error).replace(str(path), path.name), _free_name(inbox / "rejected", path.name)
    _log.warning("Rejected %s", reason)
    write_text(target.with_name(f"{target.name}.reason.txt"), reason + "\n")
    return _set_aside(path, target)


def _set_aside(path: Path, target: Path) -> str:
    path.rename(target)
    path.parent.rmdir()
    return path.name


def _free_name(folder: Path, name: str) -> Path:
    """A name that replaces no earlier file, and leaves room for a suffix."""
    folder.mkdir(exist_ok=True)
    name = name.encode(errors="replace")[-180:].decode(errors="ignore")
    taken = (folder / name).exists() or (folder / name).is_symlink()
    return folder / (f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{name}" if taken else name)
