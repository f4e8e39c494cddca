"""Adding catalogues. Each is a load, which a later one of its name replaces and `withdraw` takes back."""

import hashlib
import json
import math
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._errors import ArgumentError, InputError, check_name
from rarerain._estimation.catchments import outline_of
from rarerain._files import crc32_of, replacing
from rarerain._loading.ledger import LoadReport, add_load, next_load_id
from rarerain._readers.rain_grids import RainGrids
from rarerain._readers.storms import read_storms
from rarerain._sql import scalar
from rarerain._statistics.transposition.watching import Ground
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._store.writing import Draft, drafting
from rarerain._storms.gridded import gridded_storms
from rarerain._storms.observed import observed_storms
from rarerain._storms.sweep import Sweep
from rarerain._terms.typed import typed_hours

_SUFFIXES = (".nc", ".nc4")


def load_storms(
    catalogue: str,
    path: str | os.PathLike[str],
    *,
    years: float,
    duration_hours: float = 24,
    threshold_mm: float | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Load a catalogue from a CSV file, with a row for each storm and area.

    It should hold every storm of `years` years whose centre depth reached `threshold_mm`, by default its least.
    """
    check_arguments(catalogue, years=years, duration_hours=duration_hours, threshold_mm=threshold_mm)
    storms = read_storms(Path(path), duration_hours)
    with _adding(Store.at(store), catalogue, storms, {}, (years, duration_hours, threshold_mm, None)) as (_, report):
        return report


def build_storms(
    catalogue: str,
    *,
    threshold_mm: float | None = None,
    days: int | None = None,
    radius_km: float | None = None,
    grids: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    catchment_id: str | None = None,
    duration_hours: float | str | None = None,
    region: str | None = None,
    storms: int | None = None,
    years: float | None = None,
    variable: str | None = None,
    units: str | None = None,
    absent_is_dry: bool = False,
    store: StorePath = None,
) -> LoadReport:
    """Build a catalogue from the store's daily readings, or from `grids` of rainfall in CF NetCDF files.

    From readings it holds every storm that brought `threshold_mm` to a gauge in `days` days, by default one. Totals
    within twice `radius_km` are one storm, by default 300 km.

    From grids it holds every storm that brought a mean of `threshold_mm` to the shape of the catchment, anywhere in the
    `region`, within `duration_hours`, by default 24. Or it holds the largest `storms`, by default ten a year. `years`
    is how many the archive stands for, if it holds only a season or chosen storms. `variable` names the rain, and
    `units` its unit, where the files do not. With `absent_is_dry`, steps that no file holds had no rain.
    """
    hours = None if duration_hours is None else typed_hours(duration_hours)
    check_arguments(catalogue, threshold_mm=threshold_mm, radius_km=radius_km, storms=storms, years=years)
    for_grids = {"catchment_id": catchment_id, "duration_hours": hours, "region": region, "storms": storms}
    for_grids |= {"years": years, "variable": variable, "units": units, "absent_is_dry": absent_is_dry or None}
    paths = [Path(grids)] if isinstance(grids, str | os.PathLike) else list(map(Path, grids))
    others = {"days": days, "radius_km": radius_km} if paths else for_grids
    for name in (name for name, value in others.items() if value is not None):
        raise ArgumentError(f"A catalogue built from {'grids' if paths else 'daily readings'} takes no {name}.")
    if not paths:
        return _from_readings(Store.at(store), catalogue, threshold_mm, 1 if days is None else days, radius_km or 150)
    if catchment_id is None or (threshold_mm and storms):
        raise ArgumentError("Gridded storms need a catchment (--catchment), and take either threshold_mm or storms.")
    snapshot = open_snapshot(Store.at(store))
    outline, bounds = outline_of(snapshot, catchment_id), None if region is None else outline_of(snapshot, region)
    sweep = Sweep(
        RainGrids(_files_of(paths), variable, units, absent_is_dry),
        outline,
        bounds,
        hours or 24,
        snapshot.settings.sliding.factors,
    )
    with tempfile.TemporaryDirectory(prefix="rarerain-") as folder:
        found = gridded_storms(sweep, placings := Path(folder, "placings.parquet"), threshold_mm, storms, years)
        options = {"sliding": snapshot.settings.sliding.factors, "centre": outline.centre, "grids": sweep.grids.name}
        about = found.years, hours or 24, found.threshold_mm, None
        geometry = scalar(
            snapshot.connection, "select md5(geometry) from catchments where catchment_id = ?", str(catchment_id)
        )
        with _adding(snapshot.store, catalogue, found.storms, options, about, found.ground) as (draft, report):
            draft.series.mkdir(exist_ok=True)
            with replacing(path := draft.series / f"{draft.number:06d}-0.parquet") as partial:
                shutil.copyfile(placings, partial)
            grid = str(catchment_id), geometry, sweep.step_minutes, path.name, crc32_of(path)
            draft.connection.execute(
                "insert into internal.grid_catalogues values (?, ?, ?, ?, ?, ?, ?, ?)",
                [report.load_id, *grid, found.point_depths_mm, found.point_chances],
            )
    note = (
        f"They brought at least {found.threshold_mm:,.1f} mm in {found.years:,.1f} years, at one or more of "
        f"{np.count_nonzero(found.ground.watched_share):,} placings."
    )
    return replace(report, notes=(note,))


def _from_readings(store: Store, catalogue: str, threshold_mm: float | None, days: int, radius_km: float) -> LoadReport:
    if threshold_mm is None:
        raise ArgumentError("Give threshold_mm (--threshold-mm), the least total at a storm's wettest gauge, or grids.")
    if days not in range(1, 9):
        raise ArgumentError(f"days must be a whole number from 1 to 8, not {days!r}.")
    snapshot = open_snapshot(store)
    built_from = scalar(snapshot.connection, "from snapshot.internal.readings_version")
    storms, years, ground = observed_storms(snapshot, threshold_mm, days, 2 * radius_km)
    options = {"sliding": snapshot.settings.sliding.factors, "reach_km": 2 * radius_km}
    with _adding(store, catalogue, storms, options, (years, 24 * days, threshold_mm, built_from), ground) as (
        _,
        report,
    ):
        return report


def _files_of(paths: list[Path]) -> list[Path]:
    """A folder stands for the NetCDF files in it."""
    files = []
    for path in paths:
        found = sorted(one for one in path.rglob("*") if one.suffix.lower() in _SUFFIXES) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path}: no file in it ends in {' or '.join(_SUFFIXES)}. Name the files themselves.")
        files += found
    return files


@contextmanager
def _adding(
    store: Store,
    catalogue: str,
    storms: list[dict[str, Any]],
    options: dict[str, Any],
    about: tuple[float | str | None, ...],
    ground: Ground | None = None,
) -> Iterator[tuple[Draft, LoadReport]]:
    """`about` holds the years, the duration, the threshold, and the version of the readings that it was built from."""
    with drafting(store, f"the catalogue {catalogue}") as draft:
        connection, count = draft.connection, len({storm["storm_id"] for storm in storms})
        report = LoadReport(next_load_id(connection), catalogue, "storms", rows_added=count)
        add_load(draft, report, hashlib.sha256(repr((storms, about)).encode()).hexdigest(), options=json.dumps(options))
        tables = {"storm_statements": pa.Table.from_pylist(storms)}
        if ground:
            tables["watched_ground"] = pa.table(ground._asdict() | {"spot": np.arange(len(ground.latitude))})
        for name, table in tables.items():
            connection.register("given", table)
            connection.execute(
                f"insert into internal.{name} by name select *, ? as load_id from given", [report.load_id]
            )
        connection.execute(
            "insert into internal.catalogue_statements values (?, ?, ?, ?, ?, ?)", [report.load_id, catalogue, *about]
        )
        yield draft, report


def check_arguments(name: str, **positive: float | None) -> None:
    check_name(name)
    for argument, value in positive.items():
        if value is not None and not 0 < value < math.inf:
            raise ArgumentError(f"{argument} must be above 0, not {value!r}.")
