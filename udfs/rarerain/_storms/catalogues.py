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
    """Load a catalogue of storms from a CSV file, for storm transposition.

    A catalogue is a load, so `withdraw` takes it back. `fit_storm_model` then makes a model of it.

    - `catalogue` names it, in up to 50 letters, digits, hyphens and underscores. One of the same name is replaced.
    - `path` is the file, with a row for each storm and area. It needs the columns `storm_id`, `latitude`, `longitude`,
      `area_km2` and `depth_mm`, and may have `date`, `elongation` and `orientation_degrees`. An area of 0 gives the
      depth at the storm's centre.
    - `years` is how many years the catalogue covers.
    - `duration_hours` is the duration of its depths, in hours.
    - `threshold_mm` is the centre depth, in millimetres, from which it holds every storm of those years. By default it
      is the least centre depth in the file.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_added` counts the storms. It raises `InputError` if the file cannot be read as
    a catalogue, `ArgumentError` if the name is wrong or a number is not above 0, and `StoreError` if the store cannot
    be written to.

    Example:
        >>> import pandas as pd
        >>> storms = pd.DataFrame(
        ...     [("A", 42.1, -74.2, 0, 280), ("A", 42.1, -74.2, 500, 215), ("B", 43.0, -73.1, 0, 190)],
        ...     columns=["storm_id", "latitude", "longitude", "area_km2", "depth_mm"],
        ... )
        >>> storms.to_csv("storms.csv", index=False)
        >>> rarerain.load_storms("historic", "storms.csv", years=50).rows_added
        2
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
    """Build a catalogue of storms from the store's daily readings, or from gridded rainfall.

    A catalogue is a load, so `withdraw` takes it back. `fit_storm_model` then makes a model of it.

    - `catalogue` names it, in up to 50 letters, digits, hyphens and underscores. One of the same name is replaced.
    - `threshold_mm` is the least depth of a storm, in millimetres. From readings it must be given, and is the total at
      the storm's wettest gauge. From grids it is the mean over the catchment's shape, wherever that is placed.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    These are for readings alone:

    - `days` is the duration, from 1 to 8 days. By default it is 1.
    - `radius_km` is the radius of a storm in kilometres, by default 150. Totals within twice this of a greater one, at
      about the same time, belong to its storm.

    These are for gridded rainfall alone, which needs the `netcdf` extra:

    - `grids` gives CF NetCDF files, or folders of them.
    - `catchment_id` names the catchment whose shape is moved over the grid. It must be given.
    - `duration_hours` is the duration, in hours or as text such as `"90min"`. By default it is 24 hours.
    - `region` is the id of a catchment that bounds the placings. By default they cover the whole grid.
    - `storms` is how many of the largest storms to keep, in place of a threshold. By default it is ten a year.
    - `years` is how many years the files stand for, if they hold only a season or chosen storms. By default it is the
      time that they span.
    - `variable` names the rain, and `units` gives its unit, such as `"mm/h"`, where the files do not make them clear.
    - `absent_is_dry` says that steps which no file holds had no rain. Otherwise they count as not watched.

    It returns a `LoadReport` whose `rows_added` counts the storms. It raises `ArgumentError` if an argument is wrong or
    belongs to the other source, and `InputError` if the grids cannot serve. It raises `RarerainError` if no daily total
    reaches the threshold, or if over 50,000 do.

    Example:
        >>> report = rarerain.build_storms("heavy", threshold_mm=80, radius_km=40)
        >>> report.kind, report.rows_added > 0
        ('storms', True)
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
        raise ArgumentError("Gridded storms need catchment_id (--catchment), and take either threshold_mm or storms.")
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
    """Refuse a name that a catalogue or a model cannot have, and any number that is not finite and above 0."""
    check_name(name)
    for argument, value in positive.items():
        if value is not None and not 0 < value < math.inf:
            raise ArgumentError(f"{argument} must be above 0, not {value!r}.")
