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
    """Make design storms, which spread a design depth over time, at a place or over a catchment.

    There is one storm for each duration, return period and member of an ensemble. Its total is the depth that
    `estimate` gives.

    - `latitude` and `longitude` give the place in decimal degrees. For a catchment, give `catchment_id` instead, with
      `reduction` and `region` as for `estimate`.
    - `duration_hours` is one duration or several, each in hours or as text such as "15min".
    - `return_period` is one rarity or several, each in years or as text such as "1%" or "2EY".
    - `step_minutes` is the length of a step. It must divide the duration, and by default suits the pattern.
    - `method` names the regional method, and `as_of` is the last water year of the records to use.
    - `warming_k`, `scenario`, `year`, `rates` and `allowance_percent` allow for warming, as for `estimate`.
    - `store` is the store's folder, as for `connect`.

    `pattern` says how the rain is spread:

    - "alternating_block" (Chow, Maidment and Mays 1988, section 14.4), "chicago" (Keifer and Chu 1957) and "euler_ii"
      arrange the place's own depths of shorter durations round a peak, so no step can be shorter than the shortest
      duration in the store. `peak_at` places the peak, as a share of the duration from 0 to 1.
    - "nrcs_i", "nrcs_ia", "nrcs_ii", "nrcs_iii" and "noaa_a" to "noaa_d" are published storms of 24 hours.
    - "huff_1" to "huff_4", "feh_summer" and "feh_winter" are published shapes that stretch to any duration.
    - "observed" is an ensemble of the ten heaviest bursts in the readings nearby. "observed_1" to "observed_4" are the
      median shapes of the heavy bursts that are wettest in each quarter.
    - A pattern of your own is a file, or a list of the rain in equal steps, on any scale.

    The storms can also be written for a model:

    - `path` names a file to hold them all, or a folder to hold a file for each.
    - `format` is "csv", "json", "swmm", "swmm-series", "swmm-rain", "hms", "dss" or "xlsx". By default it follows the
      file's suffix.
    - `units` ("mm" or "in"), `intensity` and `rarity` ("years", "aep" or "ey") choose what is written and shown.
    - `start` is when the rain begins, for the formats that have dates.

    Returns a `Hyetograph`.

    Raises `ArgumentError` for a wrong argument, `InputError` if a pattern's file cannot be read, and `StoreError` if
    the store cannot be opened. Raises `RarerainError` if the records cannot give one of the storms.

    Example:
        >>> made = rarerain.hyetograph(42.65, -73.75, 6, 100, step_minutes=60, path="storm.inp")
        >>> made.storms[0].name
        '6h_100y'
        >>> [round(row["depth_mm"]) for row in made.rows]
        [5, 8, 37, 11, 6, 5]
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
    """Whether a path is a folder, or has no suffix and so is meant to become one."""
    return target.is_dir() or not target.suffix


def write_storms(made: DesignStorms, target: Path, form: str, start: datetime) -> list[Path]:
    """Write the storms to one file, or to a file each in a folder, and return the paths.

    Every file is made before any is written.
    """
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
    """The content of one file of storms. A format that holds one storm refuses several."""
    if len(made.storms) > 1 and not FORMATS[form].holds_many:
        raise ArgumentError(
            f"The format {form} holds one storm, and there are {len(made.storms)}. "
            "Write them to a folder, or choose a format that holds many."
        )
    module, _, name = FORMATS[form].home.partition(".")
    content = getattr(import_module(f"rarerain._outputs.storms.{module}"), name)(made, start)
    return content.encode() if isinstance(content, str) else content


def start_time(start: datetime | str) -> datetime:
    """When the rain begins, in whole minutes and without a time zone."""
    try:
        found = start if isinstance(start, datetime) else datetime.fromisoformat(str(start))
    except ValueError:
        found = None
    if not found or found.second or found.microsecond or not 1900 <= found.year <= 9000:
        raise ArgumentError(f"start must be a time in whole minutes from 1900 on, such as {START}, not {start!r}.")
    return found.replace(tzinfo=None)
