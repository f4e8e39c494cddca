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
from rarerain._sql import Connection, run, scalar, script
from rarerain._store.folder import Store, StorePath
from rarerain._store.schema import CHECKS_VERSION
from rarerain._store.writing import Draft, drafting
from rarerain._wording import listed


@dataclass(frozen=True)
class LoadReport:
    """What one load did to the store. A file, a data frame, a grid and a decision are each one load.

    - `load_id` is its number in the table `loads`, by which `withdraw` takes it back.
    - `file_name` is the name of the file. For a grid, a catalogue, a model or a decision, it names that.
    - `kind` says what was loaded, such as `gauges`, `maxima`, `readings`, `grid` or `exclusion`.
    - `rows_added` counts the rows that are new to the store.
    - `rows_revised` counts those that replace a different value. The earlier value stays in the history.
    - `rows_unchanged` counts those that the store held already.
    - `rows_missing` counts those that gave no value.
    - `already_loaded` is true if the same content was loaded before, as `load_id`, so that nothing was changed.
    - `notes` holds sentences that you should read, such as what was assumed, doubted or set aside.
    - `understood` says how the file was read: its format, its columns and its units.
    - `rows_set_aside` counts the values that cannot be rain. They are kept, but left out of estimates.
    - `account` is filled in by a dry run, and is the same for all its files. It says what they hold, how far they would
      move the estimates, and whether the inbox would hold them.
    """

    load_id: int
    file_name: str
    kind: str
    rows_added: int = 0
    rows_revised: int = 0
    rows_unchanged: int = 0
    rows_missing: int = 0
    already_loaded: bool = False
    notes: tuple[str, ...] = ()
    understood: dict[str, str] = field(default_factory=dict)
    rows_set_aside: int = 0
    account: str = ""


def with_findings(report: LoadReport, findings: Findings) -> LoadReport:
    """The report, with the notes and the count of values set aside that belong to its load."""
    notes, count = findings.notes[report.load_id], findings.set_aside[report.load_id]
    return replace(report, notes=(*report.notes, *notes), rows_set_aside=count)


def next_load_id(connection: Connection) -> int:
    """One more than the highest in `loads`. Withdrawn loads keep their numbers, so none is used twice."""
    return scalar(connection, "select coalesce(max(load_id), 0) + 1 from loads")


def add_load(draft: Draft, report: LoadReport, checksum: str, **details: Any) -> None:
    """Write a report as a row of `loads`, and mark the draft to be published. `details` fill further columns."""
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
    everything = scalar(connection, script("load/adopt_rules"), draft.settings.derivation_json(), CHECKS_VERSION) > 0
    change: dict[str, Any] = {"load_ids": load_ids, "withdrawing": withdrawing, "everything": everything}
    prepare_series(draft)
    screened = screen_readings(connection, **change)
    derive_maxima(draft, **change)
    run(connection, "load/touch_places", load_ids=load_ids, snapshot=draft.number)
    run(connection, "load/settle_maxima", **change, snapshot=draft.number)
    if everything or screened or scalar(connection, script("load/bears_on_doubts"), draft.number, load_ids):
        flag_maxima(connection, draft.settings.series)
        findings.read(load_ids)
    draft.changed = True


def withdraw(*load_ids: int, reason: str = "", store: StorePath = None) -> None:
    """Take back loads, as if they had never been made.

    Values that they revised return to what they were. The loads stay in the table `loads`, with the time and the
    reason. Grids, catchments, storm catalogues and decisions are loads too, so this also undoes those. The stored
    estimates follow at the next `refit`.

    - `load_ids` are the numbers of the loads. One that is withdrawn already is passed over.
    - `reason` says why, for the record.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns nothing. It raises `ArgumentError` if there is no such load, and `StoreError` if there is no store or it
    cannot be written to.

    Example:
        >>> pond = rarerain.add_catchment("pond", circle=(42.6, -73.7, 2))
        >>> rarerain.withdraw(pond.load_id, reason="drawn in the wrong place")
        >>> rarerain.connect().sql("select catchment_id from catchments").fetchall()
        [('basin',)]
    """
    folder = Store.at(store)
    folder.require_current()
    with drafting(folder, "a withdrawal") as draft:
        known = dict(draft.connection.execute("select load_id, withdrawn_at is null from loads").fetchall())
        for unknown in set(load_ids) - set(known):
            raise ArgumentError(f'There is no load {unknown}. List them with `rarerain sql "from loads"`.')
        if standing := [load_id for load_id in load_ids if known[load_id]]:
            with settling(draft, standing, withdrawing=True):
                run(draft.connection, "load/withdraw", reason=reason or None, load_ids=standing)
            if unused := scalar(draft.connection, script("load/lost_coordinates")):
                logging.getLogger("rarerain").warning(
                    "These gauges now lack coordinates, so their maxima are unused: %s.", listed(unused)
                )
