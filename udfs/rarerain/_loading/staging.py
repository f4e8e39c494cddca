"""Files read into temporary tables, and the checks that they must pass."""

from dataclasses import dataclass

from rarerain._errors import InputError
from rarerain._readers.formats import Input
from rarerain._readers.job import COLUMNS, Job
from rarerain._sql import Connection, rows, run

_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class StagedFile:
    number: int
    job: Job
    checksum: str
    kind: str
    """The chief of the kinds of row that it holds."""


def stage(connection: Connection, inputs: list[Input]) -> list[StagedFile]:
    run(connection, "load/staging")
    files = []
    for number, given in enumerate(inputs):
        kinds = set()
        for kind, table in given.batches:
            connection.register("batch", table)
            connection.execute(f"insert into staged_{kind} by name select {number} as file, * from batch")
            connection.unregister("batch")
            kinds.update([kind] if len(table) else [])
        if not kinds:
            raise given.job.error("there are no rows of data. Check that the file was saved whole.")
        files.append(StagedFile(number, given.job, given.checksum(), max(kinds, key=list(COLUMNS).index)))
    return files


def refuse_problems(
    connection: Connection, check: str, files: list[StagedFile], error: type[InputError] = InputError
) -> None:
    """Raise with the first problems that a script in sql/load finds."""
    problems = rows(run(connection, f"load/{check}", shown=_PROBLEMS_SHOWN))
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
    raise error("\n".join(messages))
