"""Adding catalogues and models. Each is a load, which a later one of its name replaces and `withdraw` takes back."""

import hashlib
import json
import logging
import math
import os
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._errors import ArgumentError, RarerainError, check_name, one_of
from rarerain._estimation.storm_models import CENTRES, PRESET, Catalogued
from rarerain._loading.ledger import LoadReport, add_load, next_load_id
from rarerain._readers.storms import read_storms
from rarerain._sql import scalar
from rarerain._statistics.transposition.checks import distances_from_middle
from rarerain._status import Status
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._store.writing import drafting
from rarerain._storms.observed import observed_storms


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
    _check(catalogue, years=years, duration_hours=duration_hours, threshold_mm=threshold_mm)
    storms = read_storms(Path(path), duration_hours)
    return _add(Store.at(store), catalogue, storms, {}, years, duration_hours, threshold_mm, None)


def build_storms(
    catalogue: str, *, threshold_mm: float, days: int = 1, radius_km: float = 150, store: StorePath = None
) -> LoadReport:
    """Build a catalogue from the store's daily readings: every storm that brought `threshold_mm` to a gauge."""
    _check(catalogue, threshold_mm=threshold_mm, radius_km=radius_km)
    if days not in range(1, 9):
        raise ArgumentError(f"days must be a whole number from 1 to 8, not {days!r}.")
    snapshot = open_snapshot(Store.at(store))
    built_from = scalar(snapshot.connection, "from snapshot.internal.readings_version")
    storms, years = observed_storms(snapshot, threshold_mm, days, radius_km)
    options = {"sliding": snapshot.settings.sliding.factors}
    return _add(Store.at(store), catalogue, storms, options, years, 24 * days, threshold_mm, built_from)


def fit_storm_model(
    model: str,
    catalogue: str,
    *,
    centres: str = "kernel",
    region: str | None = None,
    cutoff_mm: float | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Name a model of a catalogue. It follows that catalogue whenever that is replaced.

    `centres` is kernel, normal, uniform over the `region`, or mixed: uniform below a centre depth of `cutoff_mm`, and
    normal above. `region` is the id of a catchment, and storms centred outside it are left out.
    """
    _check(model, cutoff_mm=cutoff_mm)
    one_of(centres, "centres", CENTRES)
    if model == PRESET:
        raise ArgumentError(f"The name {PRESET} is taken by the paper's model. Choose another.")
    if (centres in ("uniform", "mixed") and region is None) or (centres == "mixed") != (cutoff_mm is not None):
        raise ArgumentError("Uniform and mixed centres need a region. Mixed centres, and no others, need cutoff_mm.")
    folder, recipe = Store.at(store), [model, catalogue, centres, region, cutoff_mm]
    fitted = Catalogued.read(open_snapshot(folder), catalogue, centres, region, cutoff_mm)
    if fitted.model is None:
        cause = fitted.status.label
        if fitted.status == Status.STRAY_STORM:
            stray = distances_from_middle(fitted.storms).argmax()
            cause += f", at {fitted.storms.latitude[stray]:g}, {fitted.storms.longitude[stray]:g}"
        raise RarerainError(f"The catalogue {catalogue} cannot be fitted: {cause}. {fitted.status.meaning}")
    log, storms = logging.getLogger("rarerain"), fitted.storms
    if shapeless := int(np.isnan(storms.k).sum()):
        log.warning("%d of the storms show no depth-area shape, and count by their centres alone.", shapeless)
    if centres == "normal" and (
        beyond := int(np.sum(fitted.model.centres.density(storms.latitude, storms.longitude) == 0))
    ):
        log.warning("%d of the storms lie beyond the half-normal's edge. Kernel centres may suit them better.", beyond)
    with drafting(folder, f"the storm model {model}") as draft:
        report = LoadReport(next_load_id(draft.connection), model, "storm model", rows_added=len(fitted.storms.k))
        add_load(draft, report, hashlib.sha256(repr(recipe).encode()).hexdigest())
        draft.connection.execute(
            "insert into internal.storm_model_statements values (?, ?, ?, ?, ?, ?)", [report.load_id, *recipe]
        )
    return report


def _add(
    store: Store, catalogue: str, storms: list[dict[str, Any]], options: dict[str, str], *about: float | str | None
) -> LoadReport:
    with drafting(store, f"the catalogue {catalogue}") as draft:
        connection, count = draft.connection, len({storm["storm_id"] for storm in storms})
        report = LoadReport(next_load_id(connection), catalogue, "storms", rows_added=count)
        add_load(draft, report, hashlib.sha256(repr((storms, about)).encode()).hexdigest(), options=json.dumps(options))
        connection.register("given", pa.Table.from_pylist(storms))
        connection.execute(
            "insert into internal.storm_statements by name select *, ? as load_id from given", [report.load_id]
        )
        connection.execute(
            "insert into internal.catalogue_statements values (?, ?, ?, ?, ?, ?)", [report.load_id, catalogue, *about]
        )
    return report


def _check(name: str, **positive: float | None) -> None:
    check_name(name)
    for argument, value in positive.items():
        if value is not None and not 0 < value < math.inf:
            raise ArgumentError(f"{argument} must be above 0, not {value!r}.")
