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
    """Fit a named model to a catalogue of storms, and check it against the store's gauges.

    The model follows its catalogue whenever that is replaced. It is a load, so `withdraw` takes it back.

    - `model` names it, in up to 50 letters, digits, hyphens and underscores. One of the same name is replaced.
    - `catalogue` names a catalogue from `load_storms` or `build_storms`.
    - `centres` is the distribution of the storms' centres: `"kernel"`, `"normal"`, `"uniform"` or `"mixed"`. Gridded
      storms take only kernel or uniform centres.
    - `region` is the id of a catchment. Storms that are centred outside it are left out. Mixed centres need one, and so
      do the uniform centres of a catalogue from a CSV file.
    - `cutoff_mm` is for mixed centres. Storms with a centre depth below this many millimetres are uniform over the
      region, and the rest are normal.
    - `tail` is the distribution of the centre depths: `"exponential"`, or the heavier `"pareto"`. It does not apply to
      gridded storms.
    - `edge_mm` is the isohyet, in millimetres, outside which no rain falls. By default there is none. The paper's model
      takes 76.2. It does not apply to gridded storms.
    - `rescale` is for gridded storms. It multiplies each placing by the gauges' index rainfall at the catchment, over
      that where the rain really fell.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose notes set the number of annual maxima that should reach each of several depths
    against the number that did. A model that fails this check is still kept, and a warning is logged. It raises
    `ArgumentError` if an argument is wrong or does not suit the catalogue, and `RarerainError` if the catalogue cannot
    be fitted.

    Example:
        >>> report = rarerain.fit_storm_model("cautious", catalogue="local", tail="pareto")
        >>> print(report.notes[0])
        Of the gauges' ... annual maxima, these reach each depth (...% limits):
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
