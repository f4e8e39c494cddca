"""What a refused load shows: the file's first rows as they were understood, and the command that would work."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rarerain._errors import Fix, InputError
from rarerain._loading.jobs import Jobs
from rarerain._readers.job import Job
from rarerain._readers.options import DENIABLE
from rarerain._store.folder import Store

_MOST_COLUMNS, _MOST_CHARACTERS, _MOST_FILES = 10, 24, 8
_FOR_THE_USER = re.compile(r"\b(HEADING|HOURS|ZONE|CODE|CODE_PAGE|MONTH|YEAR|VARIABLE)\b|^ID$")


@contextmanager
def explaining(jobs: Jobs, inputs: Sequence[Any], store: Store) -> Iterator[None]:
    """Add to any InputError the first rows of the file at fault, and the commands that would settle it."""
    try:
        yield
    except InputError as error:
        error.args = (_explained(error, jobs, inputs, store),)
        raise


def _explained(error: InputError, jobs: Jobs, inputs: Sequence[Any], store: Store) -> str:
    job = next((job for job in reversed(jobs.started) if job.name in error.files[:1]), None)
    parts = [str(error)]
    found = {name for one in jobs.started for name in one.columns_found}
    for name in (
        [name for _, name in job.options.columns if name not in found and repr(name) not in parts[0]] if job else ()
    ):
        parts[0] += f" It has no column {name!r}."
    if job and (rows := job.sample or _parsed_rows(job)):
        parts.append(f"It was read as {job.understood.get('format', 'a table')}, like this:\n{_aligned(rows)}")
    if error.fixes:
        are_paths = all(isinstance(given, str | os.PathLike) for given in inputs)
        merged = [_merged(jobs.given, fix) for fix in error.fixes]
        lines = [_command(inputs, fix, store) if are_paths else _call(fix) for fix in merged]
        heading = "This should work" if len(lines) == 1 else "Whichever of these is true of the file should work"
        if any(_FOR_THE_USER.search(str(value)) for fix in error.fixes for value in fix.values()):
            heading += ", with your own value for the word in capitals"
        parts.append("\n  ".join([f"{heading}:", *lines]))
    return "\n\n".join(parts)


def _parsed_rows(job: Job) -> list[list[str]]:
    rows = job.first_rows
    names = [name for name in next(iter(rows), {}) if any(row[name] not in (None, "false") for row in rows)]
    cells = [[(row[name] or "").removesuffix(":00.000000") for name in names] for row in rows]
    return [names, *cells] if cells else []


def _aligned(rows: list[list[str]]) -> str:
    def shown(cell: str) -> str:
        text = "".join(sign if sign.isprintable() else " " for sign in cell[:200]).strip()
        return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 3] + "..."

    cells = [[*map(shown, row[:_MOST_COLUMNS]), "..." * (len(row) > _MOST_COLUMNS)] for row in rows]
    widths = [max(len(row[at]) for row in cells if at < len(row)) for at in range(max(map(len, cells)))]
    return "\n".join(("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells)


def _merged(options: Fix, fix: Fix) -> Fix:
    """A column that the fix names replaces the user's for that role. Missing codes add up."""
    roles = {entry.partition("=")[0] for entry in fix.get("column", [])}
    kept = {
        "column": [entry for entry in options.get("column", []) if entry.partition("=")[0] not in roles],
        "missing": options.get("missing", []),
    }
    return options | {name: [*kept[name], *value] if name in kept else value for name, value in fix.items()}


def _command(inputs: Sequence[Any], options: Fix, store: Store) -> str:
    paths = [f"./{given}" if str(given).startswith("-") else str(given) for given in inputs]
    words = ["rarerain", "load", *(paths if len(paths) <= _MOST_FILES else ["FILES"])]
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words += [f"--{flag}"] if value else [f"--no-{flag}"] * (name in DENIABLE)
        else:
            words += [
                word for one in (value if isinstance(value, list) else [value]) for word in (f"--{flag}", str(one))
            ]
    return shlex.join(words + ([] if store == Store.at() else ["--store", str(store.root)]))


def _call(options: Fix) -> str:
    return f"rarerain.load(..., {', '.join(f'{name}={value!r}' for name, value in options.items())})"
