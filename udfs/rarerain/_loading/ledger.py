"""The list of loads: adding to it, withdrawing from it, and keeping the store's tables in step."""

from collections.abc import Iterator
from contextlib import contextmanager

from rarerain._errors import ArgumentError
from rarerain._sql import run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.writing import Draft, drafting


def add_load(draft: Draft, file_name: str, kind: str, checksum: str, options: str, counts: dict[str, int]) -> int:
    about = {"file_name": file_name, "kind": kind, "checksum": checksum, "options": options}
    return run(draft.connection, "load/add_load", **about, **counts).fetchall()[0][0]


@contextmanager
def settling(draft: Draft, load_id: int) -> Iterator[None]:
    """Round a change to a load's statements. Updates what the store holds, and notes what that touched."""
    run(draft.connection, "load/remember_places")
    yield
    run(draft.connection, "load/touch_places", load_id=load_id, snapshot=draft.number)
    run(draft.connection, "load/settle_maxima", load_id=load_id, snapshot=draft.number)
    draft.changed = True


def withdraw(*load_ids: int, reason: str = "", store: StorePath = None) -> None:
    """Take back loads, as if they had never been made. They stay in `loads`, with the time and the reason."""
    folder = Store.at(store)
    folder.require_current()
    with drafting(folder, "a withdrawal") as draft:
        for load_id in load_ids:
            standing = scalar(draft.connection, "select withdrawn_at is null from loads where load_id = ?", load_id)
            if standing is None:
                raise ArgumentError(f'There is no load {load_id}. List them with `rarerain sql "from loads"`.')
            if standing:
                with settling(draft, load_id):
                    draft.connection.execute(
                        "update loads set withdrawn_at = timezone('UTC', now()), withdrawn_because = ? "
                        "where load_id = ?",
                        [reason or None, load_id],
                    )
