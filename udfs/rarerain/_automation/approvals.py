"""What the tasks that ask for approval do. None imports Airflow."""

import re
import time
from typing import Any

from rarerain._arrivals.deciding import NotHeldError, approve, reject
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.held import Held, undecided
from rarerain._errors import RarerainError
from rarerain._files import named_like
from rarerain._loading.account import HEADING_WIDTH
from rarerain._sql import scalar
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot


def runs_to_start() -> list[dict[str, Any]]:
    """Today's run of the approval DAG for each held file, unless it has begun. Users' text stays out of templates."""
    store = Store.at()
    runs = {_run_id(held): held.hold_id for held in _waiting(store)}
    for begun in named_like(store.state, r"held_\w+"):
        if not runs.pop(begun.name, None):
            begun.unlink()
    return [{"trigger_run_id": run_id, "conf": {"hold_id": hold_id}} for run_id, hold_id in runs.items()]


def begin(hold_id: str) -> dict[str, str] | None:
    """The subject and body of the request, or None if the file is no longer held."""
    store = Store.at()
    held = next((held for held in _waiting(store) if held.hold_id == hold_id), None)
    if not held:
        return None
    store.state.mkdir(exist_ok=True)
    (store.state / _run_id(held)).touch()
    return {"subject": f"Load {held.name}?", "body": _as_markdown(held.account)}


def _as_markdown(account: str) -> str:
    """A list under each heading, with the likely cause second, since the page shows little without scrolling."""
    lists: dict[str, list[str]] = {}
    for line in account.splitlines():
        heading = line[:HEADING_WIDTH].strip() or [*lists][-1]
        lists.setdefault(heading, []).append(re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", line[HEADING_WIDTH:].strip()))
    order = sorted(lists, key=lambda heading: heading not in ("Verdict", "Likely cause"))
    return "\n\n".join("\n- ".join([f"**{heading}**", *lists[heading]]) for heading in order)


def decide(hold_id: str, answer: dict[str, Any]) -> None:
    """Carry out the answer of Airflow's approval operator."""
    verdict = approve if answer["chosen_options"] == ["Approve"] else reject
    by = f"{answer['responded_by_user']['name']}, in Airflow"
    try:
        verdict(hold_id, reason=answer["params_input"].get("reason") or "", by=by)
    except NotHeldError:
        query = "select decision from arrival_decisions where hold_id = ?"
        earlier = scalar(open_snapshot(Store.at()).connection, query, hold_id) or "removed"
        if earlier != ("approved" if verdict is approve else "rejected"):
            raise RarerainError(f"This answer changed nothing, as the file was {earlier} before it.") from None


def _waiting(store: Store) -> list[Held]:
    return undecided(inbox_of(store), open_snapshot(store).connection)


def _run_id(held: Held) -> str:
    return f"held_{held.hold_id}_day_{1 + max(time.time() - held.held_at, 0) // 86400:.0f}"
