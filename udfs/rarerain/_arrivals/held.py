"""What waits in inbox/held. Each arrival has its account beside it, and a hidden ticket for our own use."""

import hashlib
import json
import logging
import shlex
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from rarerain._arrivals.folders import ACCOUNT, beside, free_name, inbox_path, parts_of
from rarerain._files import write_text
from rarerain._sql import Connection, run, scalar
from rarerain._store.folder import Store

if TYPE_CHECKING:
    from rarerain._loading.account import HeldError

SEND_AGAIN = "Move it back into the inbox, to be tried afresh."


@dataclass(frozen=True)
class Held:
    """The ticket of one arrival that waits for a decision, with its account and what identifies its content."""

    hold_id: str
    name: str
    """In inbox/held, where it may have had to take another than its own."""
    arrived_as: str
    held_at: float
    reason: str
    account: str
    digest: str
    checksums: list[str]
    """Of the files in it that are new to the store, as `loads` would have them."""
    kinds: list[str]


def ticket_of(path: Path) -> Path:
    """The hidden JSON file that lies beside a held file."""
    return path.with_name(f".{path.name}.json")


def hold(inbox: Path, path: Path, stopped: "HeldError") -> Held:
    """Move a file or folder to inbox/held. Its notes go first, so that it is never there without them."""
    target = free_name(inbox / "held", path.name)
    held = Held(
        hold_id=uuid.uuid4().hex,
        name=target.name,
        arrived_as=path.name,
        held_at=time.time(),
        reason=stopped.account.reason_to_hold,
        account=stopped.account.text,
        digest=digest_of(path),
        checksums=list(stopped.checksums),
        kinds=[report.kind for report in stopped.reports],
    )
    write_text(ticket_of(target), json.dumps(asdict(held)))
    write_text(beside(target, ACCOUNT), f"{held.account}\n\nNo query or feed sees it. {how_to_decide(held)}\n")
    path.rename(target)
    logging.getLogger("rarerain").warning("Held %s. %s", held.name, held.reason)
    return held


def how_to_decide(held: Held) -> str:
    """A sentence with the two commands, quoted so that they can be pasted into a shell."""
    name = shlex.quote(held.name if not held.name.startswith("-") else f"held/{held.name}")
    return f"Run `rarerain approve {name}` or `rarerain reject {name}`."


def tickets(inbox: Path) -> list[Held]:
    """Of all that lie in inbox/held, oldest first. A crash can leave one there that has been decided."""
    folder, found = inbox / "held", []
    for ticket in folder.glob(".*.json"):
        with suppress(OSError, ValueError, TypeError):
            held = Held(**json.loads(ticket.read_bytes()))
            if ticket == ticket_of(folder / held.name) and (folder / held.name).exists():
                found.append(held)
    return sorted(found, key=lambda held: held.held_at)


def undecided(inbox: Path, connection: Connection) -> list[Held]:
    """The tickets in inbox/held for which the store records no decision, oldest first."""
    found = tickets(inbox)
    decided = scalar(connection, "select list(hold_id) from arrival_decisions") or [] if found else []
    return [held for held in found if held.hold_id not in decided]


def without_tickets(inbox: Path) -> list[Path]:
    """Files in inbox/held that cannot be decided on, as their tickets are lost or damaged."""
    paths = [path for path in sorted((inbox / "held").glob("[!.]*")) if not path.name.endswith(ACCOUNT)]
    known = {held.name for held in tickets(inbox)}
    return [path for path in paths if path.name not in known and path.exists()]


def turned_away(store: Store, connection: Connection) -> dict[frozenset[str], str]:
    """By the checksums of an arrival, why it needs no second look."""
    rejected = run(connection, "account/rejected").fetchall()
    waiting = [
        (held.checksums, f"is held already, as {held.name}") for held in undecided(inbox_path(store), connection)
    ]
    return {frozenset(checksums): why for checksums, why in (*rejected, *waiting)}


def digest_of(path: Path) -> str:
    """One SHA-256 of the content of a file, or of all the files in a folder. Their names play no part."""
    digest = hashlib.sha256()
    for part in filter(Path.is_file, parts_of(path)):
        with part.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()
