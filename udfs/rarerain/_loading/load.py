"""Loading files and data frames into a store."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any, Literal

from rarerain._errors import ArgumentError, UnknownGaugeError
from rarerain._loading.account import Accountant, HeldError
from rarerain._loading.findings import gaps_in_readings, undeclared_steps
from rarerain._loading.jobs import Jobs
from rarerain._loading.ledger import LoadReport, add_load, next_load_id, settling, with_findings
from rarerain._loading.profiles import new_profile, save_profile
from rarerain._loading.readings import compare_readings
from rarerain._loading.refusals import explaining
from rarerain._loading.staging import StagedFile, refuse_problems, stage
from rarerain._loading.years import adopt_year, refuse_changed_year, year_for
from rarerain._readers.job import COLUMNS, Job
from rarerain._sql import Connection, rows, run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import scratch_connection
from rarerain._store.writing import Draft, drafting, explaining_disk_faults, trying

_COUNTS = "select sum(columns('rows_.*'))::bigint as \"\\0\" from file_counts where file = ?"
_EARLIER = "select max(load_id) from loads where checksum = ? and (options = ? or ?) and withdrawn_at is null"
_WITHDRAWN = "select max(load_id) from loads where checksum = ?"

Repeats = Literal["pass over", "load again", "unattended"]
"""What becomes of content that was loaded before. With nobody watching, it counts as loaded whatever the options
were, and is refused if it was withdrawn."""


def load(
    *inputs: Any,
    store: StorePath = None,
    again: bool = False,
    dry_run: bool = False,
    allow_mixed_years: bool = False,
    profile: str | None = None,
    save_as: str | None = None,
    for_files: str | Sequence[str] = (),
    **options: Any,
) -> list[LoadReport]:
    """Load gauges, sites, annual maxima, readings, catchments or warming series into a store.

    The inputs may come in any order. Either all of them are loaded or none is, and the first load creates the store. A
    changed value is a revision, and the earlier value stays in the history. Values that cannot be rain are set aside,
    and those that may not be are doubted.

    - `inputs` are paths of files or folders, or data frames. Coordinates are in WGS84 degrees unless `crs` names
      another system. Depths are converted to millimetres from the unit that the input names.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.
    - `again` loads content that was loaded before, which undoes any later revisions of it. Without this, such content
      is passed over.
    - `dry_run` tries the load on a private copy, and leaves the store as it is. The reports then carry an account of
      what the load would do to the estimates.
    - `allow_mixed_years` accepts maxima whose year is defined otherwise than the store's.
    - `profile` names a saved set of options, with which every input is read.
    - `save_as` keeps the options as a profile of this name, if the load succeeds.
    - `for_files` gives patterns such as `"logger_*.csv"`. From now on, the profile of `save_as` applies to every file
      whose name matches one, in the inbox too.
    - `options` say what an input leaves unsaid. They are the other flags of `rarerain load`, with underscores for
      hyphens, as in `units="in"`, `step_hours=24`, `column={"depth": "catch"}` or `missing=[-99]`.

    It returns a list of `LoadReport`, with one for each file, sheet or data frame. It raises `InputError`, which names
    the file, the line and the cause, if an input cannot be loaded as it stands. It raises `ArgumentError` for a wrong
    option, and `StoreError` if the store cannot be written to.

    Example:
        >>> import pandas as pd
        >>> gauges = pd.DataFrame({"gauge_id": ["weir"], "latitude": [42.5], "longitude": [-73.5]})
        >>> maxima = pd.DataFrame({"gauge_id": "weir", "water_year": [2019, 2020], "depth_mm": [61.2, 48.5]})
        >>> maxima.to_csv("maxima.csv", index=False)
        >>> for report in rarerain.load(gauges, "maxima.csv", duration_hours=24, step_hours=24):
        ...     print(report.kind, report.rows_added)
        gauges 1
        maxima 2
    """
    if not inputs:
        raise ArgumentError("load needs at least one file or data frame.")
    folder = Store.at(store)
    jobs = Jobs(folder, options, profile, replacing=save_as or "")
    to_save = new_profile(save_as, for_files, jobs.given)
    repeats: Repeats = "load again" if again else "pass over"
    reports = load_inputs(inputs, folder, repeats, jobs, dry_run=dry_run, allow_mixed_years=allow_mixed_years)
    if to_save and not dry_run:
        save_profile(folder, to_save)
    return reports


def load_inputs(
    inputs: Sequence[Any],
    folder: Store,
    repeats: Repeats,
    jobs: Jobs | None = None,
    dry_run: bool = False,
    allow_mixed_years: bool = False,
    gated: bool = False,
    also: Callable[[Draft, Sequence[LoadReport]], None] | None = None,
) -> list[LoadReport]:
    """A gated load raises HeldError if its account is against it. `also` adds to the same snapshot."""
    jobs = jobs or Jobs(folder, {})
    with (
        scratch_connection(writing=True) as connection,
        explaining_disk_faults(folder),
        explaining(jobs, inputs, folder),
    ):
        # Files are read before the lock is taken, so that a slow or bad one holds up nobody.
        files = stage(connection, jobs.inputs(inputs))
        if folder.current() is None and not dry_run:  # A first load that is refused leaves no folder behind.
            with trying(folder, connection):
                _refuse_against_store(connection, files)
                year_for(connection, files, jobs.year, allow_mixed_years)
        purpose = f"the load of {files[0].job.name}"
        with trying(folder, connection) if dry_run else drafting(folder, purpose, connection) as draft:
            _refuse_against_store(connection, files)
            adopt_year(draft, year_for(connection, files, draft.settings.year, allow_mixed_years))
            in_order = sorted(files, key=lambda file: list(COLUMNS).index(file.kind))
            loading = _Loading(draft, in_order, repeats, dry_run, gated)
            reports = loading.record()
            if also:
                also(draft, reports)
        return [replace(report, account=loading.account) for report in reports]


def _refuse_against_store(connection: Connection, files: list[StagedFile]) -> None:
    refuse_problems(connection, "load/sparse_readings", files)
    refuse_problems(connection, "load/unknown_gauges", files, UnknownGaugeError)


def _options_json(job: Job) -> str:
    return json.dumps({name: getattr(job.options, name) for name in sorted(job.given)})


class _Loading:
    """Staged files, set against a draft."""

    def __init__(self, draft: Draft, files: list[StagedFile], repeats: Repeats, dry_run: bool, gated: bool) -> None:
        self.draft, self.connection, self.files, self.repeats = draft, draft.connection, files, repeats
        self.dry_run, self.gated, self.account = dry_run, gated, ""

    def record(self) -> list[LoadReport]:
        draft, reports = self.draft, self._reports()
        new = [(file, report) for file, report in zip(self.files, reports, strict=True) if not report.already_loaded]
        if new:
            load_ids = [report.load_id for _, report in new]
            accountant = Accountant(draft) if self.dry_run or self.gated else None
            with settling(draft, load_ids) as findings:
                for file, report in new:
                    year = report.understood.get("years")
                    mixes = year and year != draft.settings.year.description
                    add_load(
                        draft,
                        report,
                        file.checksum,
                        options=_options_json(file.job),
                        year_definition=year,
                        mixes_years=mixes,
                    )
                run(self.connection, "load/record")
            refuse_changed_year(draft)
            told = list(undeclared_steps(self.connection, load_ids))
            if any(file.kind == "readings" for file, _ in new):
                told += gaps_in_readings(self.connection, load_ids)
            for load_id, note in told:
                findings.notes[load_id].append(note)
            reports = [report if report.already_loaded else with_findings(report, findings) for report in reports]
            if accountant:
                self._give_account(accountant, reports, [file.checksum for file, _ in new])
        return reports

    def _give_account(self, accountant: Accountant, reports: list[LoadReport], checksums: list[str]) -> None:
        new = [report for report in reports if not report.already_loaded]
        accountant.examine(new)

        def inspect(path: Path) -> None:
            account = accountant.account(path)
            if self.gated and account.reason_to_hold:
                raise HeldError(account, new, checksums)
            self.account = account.text

        self.draft.inspect = inspect

    def _reports(self) -> list[LoadReport]:
        year = self.draft.settings.year
        numbered = self._number_loads()
        run(self.connection, "load/count")
        compare_readings(self.draft)
        for number, remark in run(self.connection, "load/remarks").fetchall():
            next(file for file in self.files if file.number == number).job.note(remark)
        reports = []
        for file, (load_id, is_new) in zip(self.files, numbered, strict=True):
            job, counts = file.job, rows(self.connection.execute(_COUNTS, [file.number]))[0]
            if file.kind == "maxima":
                job.understood["years"] = (job.year if job.declares_year else year).description
            if self.dry_run:
                job.understood["first rows"] = self._first_rows(file)
            if not is_new:
                revised, counts["rows_added"], counts["rows_revised"] = counts["rows_revised"], 0, 0
                job.notes[:] = (
                    [f"Later loads revised {revised:,} of its rows. To put them back, use --again (again=True)."]
                    if revised
                    else []
                )
            name = PurePath(job.name).name
            reports.append(
                LoadReport(
                    load_id,
                    name,
                    file.kind,
                    **counts,
                    already_loaded=not is_new,
                    notes=tuple(job.notes),
                    understood=job.understood,
                )
            )
        return reports

    def _number_loads(self) -> list[tuple[int, bool]]:
        """Each file's load, and whether that is a new one."""
        numbered, new, first = [], dict[str, int](), next_load_id(self.connection)
        for file in self.files:
            earlier = new.get(file.checksum) or self._earlier_load(file)
            load_id = earlier or new.setdefault(file.checksum, first + len(new))
            self.connection.execute("insert into file_loads values (?, ?)", [file.number, None if earlier else load_id])
            numbered.append((load_id, not earlier))
        return numbered

    def _earlier_load(self, file: StagedFile) -> int | None:
        if self.repeats == "load again":
            return None
        unattended = self.repeats == "unattended"
        earlier = scalar(self.connection, _EARLIER, file.checksum, _options_json(file.job), unattended)
        if unattended and not earlier and (withdrawn := scalar(self.connection, _WITHDRAWN, file.checksum)):
            raise file.job.error(
                f"this was withdrawn as load {withdrawn}. If it is right after all, use `rarerain load`."
            )
        return earlier

    def _first_rows(self, file: StagedFile) -> str:
        source = (
            "(select file, line, gauge_id, ends_at, span_minutes, depth_mm from timed_readings)"
            if file.kind == "readings"
            else f"staged_{file.kind}"
        )
        found = rows(
            self.connection.execute(
                f"select * exclude (file) from {source} where file = ? order by all limit 3", [file.number]
            )
        )
        return "\n".join(
            ", ".join(f"{name} {value}" for name, value in row.items() if value is not None and name != "geometry")
            for row in found
        )
