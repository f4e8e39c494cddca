"""Approving and rejecting what is held.

The decision is committed to the store, in one snapshot with any load, and only then is the file moved. If a crash
comes between the two, the next sweep or decision finishes the move.
"""

import getpass
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from rarerain._arrivals.folders import ACCOUNT, REASON, beside, free_name, inbox_lock
from rarerain._arrivals.held import SEND_AGAIN, Held, digest_of, ticket_of, tickets
from rarerain._errors import ArgumentError, InputError
from rarerain._files import write_text
from rarerain._loading.ledger import LoadReport
from rarerain._loading.load import load_inputs
from rarerain._sql import rows, run
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._store.series import statements_query
from rarerain._store.writing import Draft, drafting
from rarerain._wording import counted, listed


class NotHeldError(ArgumentError):
    """Nothing of that name waits for a decision."""


def approve(
    name: str, *, reason: str = "", by: str | None = None, overwrite: bool = False, store: StorePath = None
) -> list[LoadReport]:
    """Load a file that waits in `inbox/held`, and record the decision in the table `arrival_decisions`.

    The inbox holds a file that raises grave doubts, or that would move the estimates far. Read the account beside it,
    `NAME.account.txt`, before you decide. Once it is loaded, the file moves to `inbox/loaded`.

    - `name` is the name of the file or folder in `inbox/held`.
    - `reason` says why, for the record.
    - `by` says who decided. By default it is your login name.
    - `overwrite` loads the file even if that replaces values which were loaded while it was held.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a list of `LoadReport`, as `load` does. It raises `ArgumentError` if nothing of that name is held. It
    raises `InputError` if the file has changed since it was held, if it can no longer be loaded, or if it would replace
    later values and `overwrite` is false. It raises `StoreError` if there is no store or it cannot be written to.

    Example:
        >>> [report] = rarerain.approve("2021.csv", reason="a real storm, which the radar confirms")
        >>> report.kind, report.rows_added
        ('maxima', 5)
    """
    folder = Store.at(store)
    with _deciding(folder, name) as (held, path), tempfile.TemporaryDirectory() as scratch:
        # Profiles, and some readers, go by the name that it arrived under.
        copy = (shutil.copytree if path.is_dir() else shutil.copy)(path, Path(scratch) / held.arrived_as)
        if digest_of(Path(copy)) != held.digest:
            raise InputError(
                f"{held.name} has been changed since it was held, so its account is out of date. {SEND_AGAIN}"
            )

        def record(draft: Draft, reports: Sequence[LoadReport]) -> None:
            new = [report for report in reports if not report.already_loaded]
            if not overwrite:
                _refuse_undoing(draft, held, new)
            _record(draft, held, "approved", by, reason, [report.load_id for report in new])

        try:
            return load_inputs([copy], folder, "unattended", also=record)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), held.name)) from None


def reject(name: str, *, reason: str = "", by: str | None = None, store: StorePath = None) -> None:
    """Turn away a file that waits in `inbox/held`, and record the decision in the table `arrival_decisions`.

    Nothing is loaded, and the file moves to `inbox/rejected`. If the same content arrives again, the inbox rejects it
    without asking.

    - `name` is the name of the file or folder in `inbox/held`.
    - `reason` says why, for the record.
    - `by` says who decided. By default it is your login name.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns nothing. It raises `ArgumentError` if nothing of that name is held, and `StoreError` if there is no store
    or it cannot be written to.

    Example:
        >>> rarerain.reject("2021.csv", reason="the depths are in tenths of a millimetre")
        >>> rarerain.connect().sql("select file_name, decision from arrival_decisions").fetchall()
        [('2021.csv', 'rejected')]
    """
    folder = Store.at(store)
    with _deciding(folder, name) as (held, _), drafting(folder, "a rejection") as draft:
        _record(draft, held, "rejected", by, reason, [])


def clear_decided(store: Store, inbox: Path) -> None:
    """Move on whatever has been decided. The caller holds the inbox's lock."""
    for held in tickets(inbox):
        with open_snapshot(store).connection as connection:
            decisions = rows(connection.execute("from arrival_decisions where hold_id = ?", [held.hold_id]))
        for decision in decisions:
            path, is_approved = inbox / "held" / held.name, decision["decision"] == "approved"
            target = free_name(inbox / ("loaded" if is_approved else "rejected"), held.arrived_as)
            write_text(beside(target, ACCOUNT), held.account + "\n")
            if not is_approved:
                why = f"Rejected by {decision['decided_by']}. {decision['reason'] or ''}"
                write_text(beside(target, REASON), why.strip() + "\n")
            path.rename(target)
    for ticket in (inbox / "held").glob(".*.json"):
        if not (path := ticket.with_name(ticket.name[1:].removesuffix(".json"))).exists() and ticket == ticket_of(path):
            beside(path, ACCOUNT).unlink(missing_ok=True)
            ticket.unlink()


@contextmanager
def _deciding(store: Store, name: str) -> Iterator[tuple[Held, Path]]:
    store.require_current()
    with inbox_lock(store) as inbox:
        clear_decided(store, inbox)
        waiting = tickets(inbox)
        held = next((held for held in waiting if PurePath(name).name in (held.name, held.hold_id)), None)
        if not held:
            others = f"These are: {listed([held.name for held in waiting])}." if waiting else "Nothing is."
            raise NotHeldError(f"{name} is not waiting in {inbox / 'held'}. {others}")
        yield held, inbox / "held" / held.name
        clear_decided(store, inbox)


def _refuse_undoing(draft: Draft, held: Held, reports: Sequence[LoadReport]) -> None:
    load_ids = [report.load_id for report in reports]
    statements = statements_query(draft.connection, draft.store, "draft")
    draft.connection.execute(f"create or replace temp view reading_statements as {statements}")
    [(count, later)] = run(draft.connection, "account/undone", load_ids=load_ids, held_at=held.held_at).fetchall()
    if count:
        raise InputError(
            f"{held.name} would replace {counted(count, 'value')} that came after it was held, in {listed(later)}. "
            "If that was a correction, reject this file. Otherwise approve it with --overwrite (overwrite=True)."
        )


def _record(draft: Draft, held: Held, decision: str, by: str | None, reason: str, load_ids: list[int]) -> None:
    values = {"decision": decision, "decided_by": by or _login(), "why": reason or None, "load_ids": load_ids}
    run(draft.connection, "account/decide", **vars(held), **values)
    draft.changed = True


def _login() -> str:
    with suppress(OSError, KeyError):
        return getpass.getuser()
    return "unknown"
