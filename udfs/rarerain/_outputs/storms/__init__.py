"""Design storms from Python, and as the files that models read."""

import os
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from rarerain._errors import ArgumentError, one_of
from rarerain._explained_results.storms import DesignStorms, StormQuestion, design_storms
from rarerain._files import checked_target, replacing
from rarerain._outputs.storms.result import Hyetograph
from rarerain._sql_functions.connection import connect
from rarerain._store.folder import StorePath
from rarerain._terms.storms import FORMATS, START
from rarerain._terms.typed import as_list, terms_for
from rarerain._terms.warming import Warming


def hyetograph(
    latitude: float | None = None,
    longitude: float | None = None,
    duration_hours: float | str | Iterable[float | str] = 24,
    return_period: float | str | Iterable[float | str] = 100,
    pattern: str | os.PathLike[str] | Iterable[Any] = "alternating_block",
    step_minutes: float | None = None,
    *,
    peak_at: float | None = None,
    method: str | None = None,
    as_of: int | None = None,
    catchment_id: str | None = None,
    reduction: str | None = None,
    region: str | None = None,
    warming_k: float | None = None,
    scenario: str | None = None,
    year: int | None = None,
    rates: Any = None,
    allowance_percent: Any = None,
    path: str | os.PathLike[str] | None = None,
    format: str | None = None,
    units: str = "mm",
    intensity: bool = False,
    rarity: str | None = None,
    start: datetime | str = START,
    store: StorePath = None,
) -> Hyetograph:
    """Design storms at a place or over a catchment: one for each duration, return period and member of an ensemble.

    A duration is in hours, or text such as "15min". A return period is in years, or text such as "1%" or "2EY".
    `pattern` is a name, a file, or the rain of equal steps. The result has `rows`, with the depth in mm of each step,
    and `to_pandas()`, `to_arrow()`, `plot()`, `storms`, `notes` and `warnings`.

    To allow for warming, give `warming_k`, or a `scenario` and a `year`, with `rates` as for `climate_factor` in SQL.
    Or give `allowance_percent`.

    `path` names a file to write them all to, or a folder to hold a file for each. `format` is csv, json, swmm,
    swmm-series, swmm-rain, hms, dss or xlsx, and by default follows the file's suffix. `units` and `intensity` choose
    what it holds, and `start` is when the rain begins, for the formats that have dates.
    """
    durations, rarities = as_list(duration_hours), as_list(return_period)
    terms = terms_for(rarities, units, intensity, rarity)
    form, begins = format_for(path, format) if path is not None else None, start_time(start)
    if path is None and format is not None:
        raise ArgumentError("format needs a path to write to.")
    question = StormQuestion(
        latitude,
        longitude,
        durations,
        rarities,
        pattern,
        step_minutes,
        peak_at,
        method,
        as_of,
        catchment_id,
        reduction,
        region,
        Warming.asked(warming_k, scenario, year, rates, allowance_percent),
    )
    made = design_storms(connect(store), question, terms)
    if path is not None and form:
        write_storms(made, Path(path), form, begins)
    return Hyetograph(**vars(made))


def format_for(path: str | os.PathLike[str], form: str | None) -> str:
    """The format named, or else that of the suffix. A path that could not be written is refused before any work."""
    target = Path(path)
    if form is None:
        form = (
            None
            if is_folder(target)
            else {".csv": "csv", ".json": "json", ".inp": "swmm", ".dss": "dss", ".xlsx": "xlsx"}.get(
                target.suffix.lower()
            )
        )
        if form is None:
            raise ArgumentError(f"The name {target} does not say what to write. Give a format: {', '.join(FORMATS)}.")
    suffixes = FORMATS[one_of(form, "format", FORMATS)].suffixes
    if not is_folder(target):
        checked_target(target, *suffixes)
    elif target.is_file() or not target.parent.is_dir():
        raise ArgumentError(f"{target} must be a folder, or be in one that exists.")
    return form


def is_folder(target: Path) -> bool:
    return target.is_dir() or not target.suffix


def write_storms(made: DesignStorms, target: Path, form: str, start: datetime) -> list[Path]:
    """Every file is made before any is written."""
    if is_folder(target):
        suffix = FORMATS[form].suffixes[0]
        files = {
            target / f"{one.name}{suffix}": rendered(replace(made, storms=[one]), form, start) for one in made.storms
        }
        target.mkdir(exist_ok=True)
    else:
        files = {target: rendered(made, form, start)}
    for path, content in files.items():
        with replacing(path) as partial:
            partial.write_bytes(content)
    return list(files)


def rendered(made: DesignStorms, form: str, start: datetime) -> bytes:
    if len(made.storms) > 1 and not FORMATS[form].holds_many:
        raise ArgumentError(
            f"The format {form} holds one storm, and there are {len(made.storms)}. "
            "Write them to a folder, or choose a format that holds many."
        )
    module, _, name = FORMATS[form].home.partition(".")
    content = getattr(import_module(f"rarerain._outputs.storms.{module}"), name)(made, start)
    return content.encode() if isinstance(content, str) else content


def start_time(start: datetime | str) -> datetime:
    try:
        found = start if isinstance(start, datetime) else datetime.fromisoformat(str(start))
    except ValueError:
        found = None
    if not found or found.second or found.microsecond or not 1900 <= found.year <= 9000:
        raise ArgumentError(f"start must be a time in whole minutes from 1900 on, such as {START}, not {start!r}.")
    return found.replace(tzinfo=None)
