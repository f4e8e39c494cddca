"""Loading files and data frames into a store."""

import json
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from rarerain._errors import ArgumentError, UnknownGaugeError
from rarerain._loading.ledger import add_load, settling
from rarerain._loading.staging import StagedFile, refuse_problems, stage
from rarerain._readers.formats import inputs_of
from rarerain._readers.job import COLUMNS
from rarerain._readers.options import ReadOptions
from rarerain._sql import Connection, rows, run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import scratch_connection
from rarerain._store.schema import migrate
from rarerain._store.writing import Draft, drafting, explaining_disk_faults


@dataclass(frozen=True)
class LoadReport:
    """What one file or data frame did to the store."""

    load_id: int
    file_name: str
    kind: str
    rows_added: int
    rows_revised: int
    rows_unchanged: int
    rows_missing: int
    already_loaded: bool
    """The same content was loaded before, as `load_id`, and nothing was changed."""
    notes: tuple[str, ...]


def load(*inputs: Any, store: StorePath = None, again: bool = False, **options: Any) -> list[LoadReport]:
    """Load files or data frames of gauges, sites and annual maxima, in any order, all or nothing.

    Content that was loaded before is passed over, unless `again` is true. `options` are the flags of
    `rarerain load`, as in `units="in"`. The first load creates the store.

    Raises InputError, naming the file, line and cause, and leaves the store as it was.
    """
    if not inputs:
        raise ArgumentError("load needs at least one file or data frame.")
    folder = Store.at(store)
    folder.settings()
    given = {name: value for name, value in options.items() if value is not None}
    chosen = ReadOptions().changed(given)
    recorded_options = json.dumps({name: getattr(chosen, name) for name in sorted(given)})
    with scratch_connection() as connection, explaining_disk_faults(folder):
        # Files are read before the lock is taken, so that a slow or bad one holds up nobody.
        files = stage(connection, [one for at, item in enumerate(inputs, 1) for one in inputs_of(item, chosen, at)])
        refuse_problems(connection, "impossible_values", files)
        refuse_problems(connection, "conflicts", files)
        if folder.current() is None:
            _check_against_an_empty_store(connection, files)
        with drafting(folder, f"the load of {files[0].job.name}", connection) as draft:
            refuse_problems(connection, "unknown_gauges", files, UnknownGaugeError)
            in_order = sorted(files, key=lambda file: list(COLUMNS).index(file.kind))
            reports = [_record(draft, file, recorded_options, again) for file in in_order]
    return reports


def _check_against_an_empty_store(connection: Connection, files: list[StagedFile]) -> None:
    """A first load that is refused leaves no folder behind."""
    connection.execute("attach ':memory:' as empty; use empty")
    migrate(connection, 0)
    refuse_problems(connection, "unknown_gauges", files, UnknownGaugeError)
    connection.execute("use memory; detach empty")


def _record(draft: Draft, file: StagedFile, options: str, again: bool) -> LoadReport:
    connection = draft.connection
    name, notes = PurePath(file.job.name).name, list(file.job.notes)
    counts = rows(run(connection, f"load/count_{'maxima' if file.kind == 'maxima' else 'places'}", file=file.number))[0]
    blanked = counts.pop("held_but_missing", 0)
    earlier = scalar(
        connection,
        "select max(load_id) from loads where checksum = ? and options = ? and withdrawn_at is null",
        file.checksum,
        options,
    )
    if earlier and not again:
        if counts["rows_revised"]:
            notes.append(f"Later loads revised {counts['rows_revised']:,} of its rows. To put them back, use --again.")
        same = counts | {"rows_added": 0, "rows_revised": 0}
        return LoadReport(earlier, name, file.kind, **same, already_loaded=True, notes=tuple(notes))
    if blanked:
        notes.append(f"{blanked:,} values that it gives as missing are already held, and were kept.")
    load_id = add_load(draft, name, file.kind, file.checksum, options, counts)
    with settling(draft, load_id):
        run(connection, "load/record", file=file.number, load_id=load_id)
    return LoadReport(load_id, name, file.kind, **counts, already_loaded=False, notes=tuple(notes))
