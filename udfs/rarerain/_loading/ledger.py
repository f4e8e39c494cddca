"""The list of loads: adding to it, withdrawing from it, and keeping the store's tables in step."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from rarerain._errors import ArgumentError
from rarerain._loading.findings import Findings
from rarerain._loading.readings import derive_maxima, prepare_series
from rarerain._loading.screening import flag_maxima, screen_readings
from rarerain._sql import Connection, run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.schema import CHECKS_VERSION
from rarerain._store.writing import Draft, drafting
from rarerain._wording import listed

_NEW_RULES = (
    "update internal.settings set derived_with = $1, checks_version = $2 "
    "where derived_with != $1 or checks_version != $2"
)
_BEARS_ON_DOUBTS = (
    "select exists (from internal.touches where snapshot = $1 and gauge_id is not null) "
    "or exists (from loads where list_contains($2::integer[], load_id) and kind in ('acceptance', 'maxima'))"
)
_WITHOUT_GAUGE = (
    "select list(distinct gauge_id order by gauge_id) from annual_maxima "
    "semi join (from gauges_before where latitude is not null) using (gauge_id) "
    "anti join (from gauges where latitude is not null) using (gauge_id)"
)


@dataclass(frozen=True)
class LoadReport:
    """What one file or data frame did to the store."""

    load_id: int
    file_name: str
    kind: str
    rows_added: int = 0
    rows_revised: int = 0
    rows_unchanged: int = 0
    rows_missing: int = 0
    already_loaded: bool = False
    """The same content was loaded before, as `load_id`, and nothing was changed."""
    notes: tuple[str, ...] = ()
    understood: dict[str, str] = field(default_factory=dict)
    """How the file was read: its format, columns and units."""
    rows_set_aside: int = 0
    """Values that cannot be rain. They are kept, and left out of estimates."""
    account: str = ""
    """Of a dry run as a whole: what it holds, how far it would move estimates, and whether the inbox would hold it."""


def with_findings(report: LoadReport, findings: Findings) -> LoadReport:
    notes, count = findings.notes[report.load_id], findings.set_aside[report.load_id]
    return replace(report, notes=(*report.notes, *notes), rows_set_aside=count)


def next_load_id(connection: Connection) -> int:
    return scalar(connection, "select coalesce(max(load_id), 0) + 1 from loads")


def add_load(draft: Draft, report: LoadReport, checksum: str, **details: Any) -> None:
    details = {"options": "{}", "year_definition": None, "mixes_years": None} | details
    run(draft.connection, "load/add_load", **vars(report), checksum=checksum, **details)
    draft.changed = True


@contextmanager
def settling(draft: Draft, load_ids: list[int], withdrawing: bool = False) -> Iterator[Findings]:
    """Round a change to some loads' statements. Updates what the store holds, and notes what that touched.

    The findings that it yields are filled in at the end.
    """
    connection = draft.connection
    run(connection, "load/remember_places")
    findings = Findings(connection)
    yield findings
    everything = scalar(connection, _NEW_RULES, draft.settings.derivation_json(), CHECKS_VERSION) > 0
    change: dict[str, Any] = {"load_ids": load_ids, "withdrawing": withdrawing, "everything": everything}
    prepare_series(draft)
    screened = screen_readings(connection, **change)
    derive_maxima(draft, **change)
    run(connection, "load/touch_places", load_ids=load_ids, snapshot=draft.number)
    run(connection, "load/settle_maxima", **change, snapshot=draft.number)
    if everything or screened or scalar(connection, _BEARS_ON_DOUBTS, draft.number, load_ids):
        flag_maxima(connection, draft.settings.series)
        findings.read(load_ids)
    draft.changed = True


def withdraw(*load_ids: int, reason: str = "", store: StorePath = None) -> None:
    """Take back loads, as if they had never been made. They stay in `loads`, with the time and the reason."""
    folder = Store.at(store)
    folder.require_current()
    with drafting(folder, "a withdrawal") as draft:
        known = dict(draft.connection.execute("select load_id, withdrawn_at is null from loads").fetchall())
        for unknown in set(load_ids) - set(known):
            raise ArgumentError(f'There is no load {unknown}. List them with `rarerain sql "from loads"`.')
        if standing := [load_id for load_id in load_ids if known[load_id]]:
            with settling(draft, standing, withdrawing=True):
                draft.connection.execute(
                    "update loads set withdrawn_at = timezone('UTC', now()), withdrawn_because = ? where "
                    "list_contains(?, load_id)",
                    [reason or None, standing],
                )
            if unused := scalar(draft.connection, _WITHOUT_GAUGE):
                logging.getLogger("rarerain").warning(
                    "These gauges now lack coordinates, so their maxima are unused: %s.", listed(unused)
                )
