"""Notes of work that failed. One stands in the store until the same work succeeds."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from rarerain._errors import RarerainError
from rarerain._files import write_text
from rarerain._store.folder import Store


@dataclass(frozen=True)
class Fault:
    """The latest message of some failing work, and when it first failed, in seconds since 1970."""

    since: float
    message: str


def fault_path(store: Store, work: str) -> Path:
    """The note for one kind of work, such as `export`. A user may delete it to clear the fault."""
    return store.state / f"failed-{work}.json"


def fault_of(store: Store, work: str) -> Fault | None:
    """What stands against one kind of work, or None if its note is absent or cannot be read."""
    with suppress(OSError, ValueError, TypeError):
        return Fault(**json.loads(fault_path(store, work).read_bytes()))
    return None


def note_fault(store: Store, work: str, message: str | None) -> None:
    """None clears it. A store that cannot be written to goes without the note."""
    with suppress(OSError):
        if message is None:
            fault_path(store, work).unlink(missing_ok=True)
            return
        earlier = fault_of(store, work)
        store.state.mkdir(exist_ok=True)
        write_text(
            fault_path(store, work), json.dumps(asdict(Fault(earlier.since if earlier else time.time(), message)))
        )


@contextmanager
def noting_faults(store: Store, work: str) -> Iterator[None]:
    """Note any failure of the work inside, and raise it again. Success clears an earlier note."""
    try:
        yield
    except Exception as error:  # Only our own messages are known to hold no secret.
        is_ours = isinstance(error, RarerainError)
        note_fault(store, work, str(error) if is_ours else f"{type(error).__name__}: see the task's log in Airflow.")
        raise
    note_fault(store, work, None)
