"""Telling someone of each problem once."""

import html
import json
from collections.abc import Sequence
from contextlib import suppress

from rarerain._errors import RarerainError
from rarerain._files import write_text
from rarerain._health.problems import Problem
from rarerain._store.faults import note_fault, noting_faults
from rarerain._store.folder import Store

_TIMEOUT_SECONDS = 10
_JSON = {"Content-Type": "application/json"}


def untold(store: Store, listener: str, problems: Sequence[Problem]) -> list[Problem]:
    """The problems that this listener, such as the webhook, has not yet heard of."""
    told = []
    with suppress(OSError, ValueError):
        told = json.loads((store.state / f"told-{listener}.json").read_bytes())
    return [problem for problem in problems if [problem.kind, problem.key] not in told]


def mark_told(store: Store, listener: str, problems: Sequence[Problem]) -> None:
    """Those that have passed are forgotten, so that each is news if it comes again."""
    store.state.mkdir(exist_ok=True)
    write_text(store.state / f"told-{listener}.json", json.dumps([[one.kind, one.key] for one in problems]))


def tell_webhook(store: Store, url: str | None, problems: Sequence[Problem]) -> None:
    """Post what it has not heard. If it does not answer, that is a problem too, and the next call tries again."""
    problems = [problem for problem in problems if problem.kind != "webhook_failed"]
    if not url:
        note_fault(store, "webhook", None)
        return
    with suppress(RarerainError), noting_faults(store, "webhook"):
        if news := untold(store, "webhook", problems):
            _post(url, store, news)
        mark_told(store, "webhook", problems)


def _post(url: str, store: Store, problems: Sequence[Problem]) -> None:
    import httpx

    lines = [f"Rarerain's store {store.root} needs attention.", *(problem.message for problem in problems)]
    body = {
        # Chat services read angle brackets as mentions and links.
        "text": html.escape("\n".join(lines), quote=False),
        "store": str(store.root),
        "problems": [{"kind": problem.kind, "message": problem.message} for problem in problems],
    }
    try:  # The address is a secret, and httpx's own messages repeat it.
        answer = httpx.post(url, content=json.dumps(body), headers=_JSON, timeout=_TIMEOUT_SECONDS)
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        raise RarerainError(f"It could not be reached ({type(error).__name__}). Check RARERAIN_WEBHOOK_URL.") from None
    if not answer.is_success:
        raise RarerainError(f"It answered {answer.status_code}. Check RARERAIN_WEBHOOK_URL.")
