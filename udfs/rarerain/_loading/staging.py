"""Files read into temporary tables, and the checks that they must pass whatever the store holds."""

import json
import logging
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rarerain._errors import ArgumentError, InputError, UnrecognisedError
from rarerain._readers.formats import Input
from rarerain._readers.job import COLUMNS, MOST_DRY_STEPS, Batch, Job
from rarerain._readers.units import MM_PER_UNIT
from rarerain._sql import Connection, rows, run, scalar, script

_PROBLEMS_SHOWN = 10
_ROWS_PER_INSERT = 2**18
READINGS_AT_A_TIME = 3_500_000
_IS_A_ZONE = "select count(*) from pg_timezone_names() where lower(name) = lower(?)"
_LEAVES_OUT_DRY_STEPS = "select exists (from tip_series) or exists (from staged_files where absent_is_dry)"
_ALREADY_SLIDING = "update staged_maxima set step_minutes = 0 where file = ? and step_minutes is null"


@dataclass(frozen=True)
class StagedFile:
    """An input whose rows lie in the staged tables, where their column `file` holds its number."""

    number: int
    job: Job
    checksum: str
    kind: str
    """The chief of the kinds of row that it holds."""


def stage(connection: Connection, inputs: Iterable[Input]) -> list[StagedFile]:
    """Read every input into temporary tables, settle the times of readings, and refuse what no store could take."""
    run(connection, "screening/macros")
    run(connection, "load/staging")
    files: list[StagedFile] = []
    for given in inputs:
        job, number, kinds = given.job, len(files), set[str]()
        try:
            for kind, table in _one_ahead(_gathered(given.batches, job.options.id_prefix)):
                connection.register("batch", table)
                connection.execute(f"insert into staged_{kind} by name select {number} as file, * from batch")
                connection.unregister("batch")
                if kind not in kinds and (kind != "gauges" or not kinds):
                    job.first_rows = _as_text(table.slice(0, 3))
                kinds.add(kind)
        except UnrecognisedError:
            if kinds or not given.may_be_notes:
                raise
            logging.getLogger("rarerain").warning("%s was passed over: it holds nothing that Rarerain reads.", job.name)
            continue
        if not kinds:
            raise job.error(" ".join(["there are no rows of data. Check that the file was saved whole.", *job.notes]))
        files.append(StagedFile(number, job, given.checksum(), max(kinds, key=list(COLUMNS).index)))
        _describe(connection, files[-1])
    if not files:
        raise InputError("There is nothing to load in what was given. `rarerain load --help` lists the formats.")
    _time_readings(connection, files)
    for check in ("load/impossible_values", "series/impossible_readings", "load/conflicts", "series/running_totals"):
        refuse_problems(connection, check, files)
    if any(file.job.options.cumulative for file in files):
        run(connection, "series/differences")
    if scalar(connection, _LEAVES_OUT_DRY_STEPS):
        refuse_problems(connection, "series/dry_steps", files, most=MOST_DRY_STEPS)
        run(connection, "series/fill_dry_steps")
    if len({file.job.version for file in files} - {None}) > 1:
        run(run(connection, "series/staged_versions"), "series/versions")
    run(connection, "series/repeats")
    for gauges in gauge_ranges(connection, "select gauge_id, 64 as readings from repeated_runs"):
        for check in ("series/repeated_hours", "series/conflicts"):
            refuse_problems(connection, check, files, **gauges)
    return files


def _as_text(table: pa.Table) -> list[dict[str, str | None]]:
    return table.cast(pa.schema([(name, pa.string()) for name in table.column_names])).to_pylist()


def _describe(connection: Connection, file: StagedFile) -> None:
    job, options = file.job, file.job.options
    if options.timezone and not scalar(connection, _IS_A_ZONE, options.timezone):
        raise ArgumentError(f"timezone must be a zone such as Europe/London or UTC, not {options.timezone!r}.")
    if options.sliding:
        connection.execute(_ALREADY_SLIDING, [file.number])
    is_plain_table = bool(job.sample)
    asks_dry = "absent_is_dry" in job.given and (is_plain_table or job.lists_only_rain or job.holds_tips)
    about = {
        "file": file.number,
        "kind": file.kind,
        "name": None if job.understood.get("format") == "data frame" else PurePath(job.name).name,
        "times_are_exact": job.times_are_exact,
        "marks_start": options.time_marks == "start",
        "start_month": job.year.start_month,
        "name_offset": job.year.name_offset,
        "cumulative": options.cumulative if "cumulative" in job.given else None,
        "zone": options.timezone,
        "times_are_utc": job.times_are_utc,
        "absent_is_dry": options.absent_is_dry if asks_dry else job.lists_only_rain or None,
        "holds_tips": job.holds_tips,
        "may_hold_tips": bool(options.tip_mm),
        "is_plain_table": is_plain_table,
        "version": job.version,
        "mm_per_unit": MM_PER_UNIT.get(job.understood.get("depths in", ""), 1.0),
    }
    marks = ", ".join("?" * len(about))
    connection.execute(f"insert into staged_files ({', '.join(about)}) values ({marks})", list(about.values()))


def _time_readings(connection: Connection, files: list[StagedFile]) -> None:
    """Put right the clock times of readings finer than a day. Each change alters the gaps between them."""
    run(connection, "series/timing")
    refuse_problems(connection, "series/find_tips", files)
    if scalar(connection, script("series/has_seconds")):
        refuse_problems(connection, "series/whole_minutes", files)
        run(connection, "series/timing")
    has_clocks = scalar(connection, "select not bool_and(only_dates) from staged_series")
    if has_clocks and scalar(run(connection, "series/hour_24"), "select count(*) from ends_dates_at_00"):
        run(connection, "series/timing")
    if has_clocks and any(file.job.options.timezone for file in files):
        refuse_problems(connection, "series/local_times", files)
        run(connection, "series/timing")
    if scalar(connection, "select count(*) from tip_series"):
        run(run(connection, "series/sum_tips"), "series/timing")
    if has_clocks and scalar(run(connection, "series/late_stamps"), "select count(*) from off_the_clock"):
        run(connection, "series/timing")


def refuse_problems(
    connection: Connection, check: str, files: list[StagedFile], error: type[InputError] = InputError, **parameters: Any
) -> None:
    """Raise with the first problems that a script finds."""
    problems = rows(run(connection, check, shown=_PROBLEMS_SHOWN, **parameters))
    if not problems:
        return
    messages = []
    for problem in problems:
        message = f"{files[problem['file']].job.where(problem['line'])}: {problem['cause']}"
        if problem.get("other_file") is not None:
            message += f" at {files[problem['other_file']].job.where(problem['other_line'])}"
        messages.append(f"{message}. {problem['way_out']}")
    if more := problems[0]["total"] - len(problems):
        messages.append(f"There are {more:,} more such problems.")
    names = dict.fromkeys(files[problem["file"]].job.name for problem in problems)
    raise error("\n".join(messages), *names, fixes=json.loads(problems[0].get("fixes") or "[]"))


def gauge_ranges(connection: Connection, readings_by_gauge: str) -> list[dict[str, Any]]:
    """Runs of gauges with a bounded number of readings, so that time grows in step with size and memory does not."""
    query = f"with sizes as ({readings_by_gauge})\n{script('series/gauge_ranges')}"
    return rows(connection.execute(query, [READINGS_AT_A_TIME]))


def _one_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Read the next batch on another thread while the caller inserts this one."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while batch := coming.result():
            coming = reader.submit(next, batches, None)
            yield batch


def _gathered(batches: Iterator[Batch], id_prefix: str) -> Iterator[Batch]:
    """Small batches joined up, since each insert has a cost of its own."""
    waiting: dict[str, list[pa.Table]] = {}
    count = 0
    for kind, table in batches:
        if (
            id_prefix
            and len(table)
            and kind not in ("sites", "catchments", "warming")
            and (kind != "descriptors" or table["kind"][0].as_py() == "gauge")
        ):
            name = "id" if kind == "descriptors" else "gauge_id"
            table = table.set_column(
                table.column_names.index(name), name, pc.binary_join_element_wise(id_prefix, table[name], "")
            )
        if len(table):
            waiting.setdefault(kind, []).append(table)
            count += len(table)
        if count >= _ROWS_PER_INSERT:
            yield from (Batch(kind, pa.concat_tables(tables)) for kind, tables in waiting.items())
            waiting, count = {}, 0
    yield from (Batch(kind, pa.concat_tables(tables)) for kind, tables in waiting.items())
