"""Naming a model of a catalogue. That is a load, which a later one of its name replaces and `withdraw` takes back."""

import hashlib
import logging

import numpy as np

from rarerain._errors import ArgumentError, RarerainError, one_of
from rarerain._estimation.transposition.cases import fitted_model
from rarerain._estimation.transposition.ellipses import Catalogued
from rarerain._estimation.transposition.interface import CENTRES, FAILS_ITS_CHECK, PRESET, TAILS, Definition, Model
from rarerain._loading.ledger import LoadReport, add_load, next_load_id
from rarerain._statistics.transposition.checks import distances_from_middle
from rarerain._statistics.transposition.counts import LEVEL
from rarerain._status import Status
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._store.writing import drafting
from rarerain._storms.catalogues import check_arguments
from rarerain._wording import duration_text

_log = logging.getLogger("rarerain")
_INSERT = "insert into internal.storm_model_statements values (?, ?, ?, ?, ?, ?, ?, ?, ?)"


def fit_storm_model(
    model: str,
    catalogue: str,
    *,
    centres: str = "kernel",
    region: str | None = None,
    cutoff_mm: float | None = None,
    tail: str = "exponential",
    edge_mm: float | None = None,
    rescale: bool = False,
    store: StorePath = None,
) -> LoadReport:
    """Name a model of a catalogue, and check it against the store's gauges. The report's notes give the counts.

    The model follows that catalogue whenever that is replaced. `centres` is kernel, normal, uniform over the `region`,
    or mixed: uniform below a centre depth of `cutoff_mm`, and normal above. `region` is the id of a catchment, and
    storms centred outside it are left out. `tail` is that of the centre depths: exponential, or the heavier pareto.
    No rain falls outside the isohyet of `edge_mm`, which the paper takes as 76.2.

    Gridded storms take kernel or uniform centres alone. With `rescale`, each placing is multiplied by the gauges'
    index rainfall at the catchment over that where the rain really fell.
    """
    check_arguments(model, cutoff_mm=cutoff_mm, edge_mm=edge_mm)
    definition = Definition(
        catalogue,
        one_of(centres, "centres", CENTRES),
        region,
        cutoff_mm,
        one_of(tail, "tail", TAILS),
        edge_mm,
        bool(rescale),
    )
    if model == PRESET:
        raise ArgumentError(f"The name {PRESET} is taken by the paper's model. Choose another.")
    if (centres == "mixed" and region is None) or (centres == "mixed") != (cutoff_mm is not None):
        raise ArgumentError("Mixed centres need a region. They, and no others, need cutoff_mm.")
    folder = Store.at(store)
    fitted = fitted_model(open_snapshot(folder), definition)
    if isinstance(fitted, Catalogued):
        _check_ellipses(fitted, definition)
    elif centres in ("normal", "mixed") or tail != "exponential" or edge_mm:
        raise ArgumentError(
            "Gridded storms keep their real fields. They take kernel or uniform centres, and no tail or edge."
        )
    if not fitted.is_fitted:
        raise RarerainError(
            f"The catalogue {catalogue} cannot be fitted: {fitted.status.label}. {fitted.status.meaning}"
        )
    notes = _check_in_words(fitted)
    with drafting(folder, f"the storm model {model}") as draft:
        report = LoadReport(next_load_id(draft.connection), model, "storm model", len(fitted.rows), notes=notes)
        add_load(draft, report, hashlib.sha256(repr((model, *definition)).encode()).hexdigest())
        draft.connection.execute(_INSERT, [report.load_id, model, *definition])
    if fitted.status != Status.OK:
        verdict = "fails its check" if fitted.status in FAILS_ITS_CHECK else "has a status"
        _log.warning("The model %s: %s. %s", verdict, fitted.status.label, fitted.status.meaning)
    return report


def _check_ellipses(fitted: Catalogued, definition: Definition) -> None:
    storms = fitted.storms
    if definition.rescale:
        raise ArgumentError("Only gridded storms can be rescaled.")
    if definition.centres == "uniform" and definition.region is None and not fitted.recipe.ground:
        raise ArgumentError("Uniform centres need a region, since a loaded catalogue does not say what was watched.")
    if fitted.status == Status.STRAY_STORM:
        stray = distances_from_middle(storms).argmax()
        raise RarerainError(
            f"The catalogue {definition.catalogue} cannot be fitted: {fitted.status.label}, at "
            f"{storms.latitude[stray]:g}, {storms.longitude[stray]:g}. {fitted.status.meaning}"
        )
    if not fitted.model:
        return
    if shapeless := int(np.isnan(storms.k).sum()):
        _log.warning("%d of the storms show no depth-area shape, and count by their centres alone.", shapeless)
    beyond = int(np.sum(fitted.model.centres.density(storms.latitude, storms.longitude) == 0))
    if definition.centres == "normal" and beyond:
        _log.warning("%d of the storms lie beyond the half-normal's edge. Kernel centres may suit them better.", beyond)


def _check_in_words(fitted: Model) -> tuple[str, ...]:
    if not fitted.counts:
        return (
            f"It is not checked against gauges. That needs {duration_text(fitted.duration_hours)} maxima in its "
            "region, and of grids three whole years.",
        )
    lines = (
        f"  {count.depth_mm:,.0f} mm: expected {_figure(count.expected)}, seen {count.seen:,} "
        f"({_figure(count.lower)} to {count.upper:,.1f})" + f": {count.status.label}" * (count.status != Status.OK)
        for count in fitted.counts
    )
    heading = (
        f"Of the gauges' {fitted.counts[0].gauge_years:,} annual maxima, these reach each depth ({LEVEL:.0%} limits):"
    )
    return (heading, *lines)


def _figure(count: float) -> str:
    return f"{count:,.1f}" if count >= 1 else f"{count:.2g}"
