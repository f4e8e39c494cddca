"""How a storm model fits: as in Wilson and Foufoula-Georgiou's figures 3, 4 and 6, and against the gauges."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rarerain._errors import ArgumentError
from rarerain._estimation.transposition.cases import named_model
from rarerain._estimation.transposition.ellipses import Catalogued
from rarerain._estimation.transposition.interface import PRESET, Model
from rarerain._plots.style import DRY_TO_WET, INK, MUTED, colour, plain_log_axis
from rarerain._plots.subject import Subject
from rarerain._plots.transposition import chosen_model
from rarerain._sql import scalar
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.transposition.counts import LEVEL
from rarerain._statistics.transposition.model import StormModel, Storms
from rarerain._terms import Terms

_DOT: dict[str, Any] = {"s": 12, "color": colour(0), "alpha": 0.7, "lw": 0}


def diagnostics(axes: Axes, subject: Subject) -> None:
    """Draw where a model's storms were centred, its check against the gauges, and any fitted distributions."""
    about, figure, terms = chosen_model(subject), axes.figure, subject.terms.as_depth
    if about["name"] == PRESET:
        raise ArgumentError(f"{PRESET} has no catalogue to set it against. Name a model that was fitted here.")
    fitted = named_model(session_of(scalar(subject.connection, "select _rarerain_session()")).snapshot, about["name"])
    axes.remove()
    figure.suptitle(f"The fit of {about['label']}", x=0.01, ha="left", weight="bold")
    if isinstance(fitted, Catalogued) and fitted.model:
        figure.figure.set_size_inches(7.2, 7)
        depths, shapes, centres, check = figure.subplots(2, 2).ravel()
        _centre_depths(depths, fitted.model, fitted.storms, terms)
        _shapes(shapes, fitted.model, fitted.storms)
        _density(centres, fitted.model)
        east, north = fitted.storms.longitude, fitted.storms.latitude
    else:
        centres, check = figure.subplots(1, 2)
        east, north = (np.array([row[name] for row in fitted.rows]) for name in ("longitude", "latitude"))
    centres.scatter((east - about["west"] + 90) % 360 - 90 + about["west"], north, **_DOT | {"color": INK})
    aspect = 1 / math.cos(math.radians(north.mean()))
    centres.set(
        title="Where storms were centred", xlabel="Longitude", ylabel="Latitude", aspect=aspect, adjustable="datalim"
    )
    centres.locator_params(axis="x", nbins=4)
    _check(check, fitted, terms)


def _centre_depths(axes: Axes, model: StormModel, storms: Storms, terms: Terms) -> None:
    count = len(storms.centre_mm)
    chances = (np.arange(count, 0, -1) - 0.44) / (count + 0.12)
    axes.scatter(terms.value(np.sort(storms.centre_mm)), model.rate_per_year * chances, label="Storms", **_DOT)
    fitted = np.geomspace(1, chances[-1] / 3, 50)
    label = "Generalised Pareto" if model.tail_shape else "Exponential"
    axes.plot(terms.value(model.centre_mm(fitted)), model.rate_per_year * fitted, color=colour(1), label=label)
    axes.set(title="Centre depths", xlabel=f"Depth ({terms.unit})", ylabel="Storms a year that pass it", yscale="log")
    plain_log_axis(axes.yaxis)
    axes.legend()


def _shapes(axes: Axes, model: StormModel, storms: Storms) -> None:
    spread, turn = model.spread, np.linspace(0, 2 * np.pi, 100)
    axes.scatter(np.log(storms.k), storms.n, **_DOT)
    for share, style in ((0.5, "-"), (0.95, "--")):
        radius = math.sqrt(-2 * math.log(1 - share))
        log_k = spread.mean_log_k + radius * spread.sd_log_k * np.cos(turn)
        n = spread.mean_n + radius * spread.sd_n * np.cos(turn - math.acos(spread.correlation))
        axes.plot(log_k, n, color=colour(1), ls=style, label=f"{share:.0%} of the fit")
    axes.set(title="How depth falls with area", xlabel="ln k, for km²", ylabel="n")
    axes.legend()


def _density(axes: Axes, model: StormModel) -> None:
    latitude, longitude = model.centres.extent()
    east, north = np.meshgrid(
        np.linspace(longitude.min(), longitude.max(), 60), np.linspace(latitude.min(), latitude.max(), 60)
    )
    is_covered = np.reshape(
        [model.centres.covers(*place) for place in zip(north.ravel(), east.ravel(), strict=True)], east.shape
    )
    rates = 1e5 * model.rate_per_year * model.centres.density(north.ravel(), east.ravel()).reshape(east.shape)
    shading = axes.pcolormesh(
        east, north, np.where(is_covered, rates, np.nan), cmap=DRY_TO_WET, vmin=0, alpha=0.6, rasterized=True
    )
    axes.figure.colorbar(shading, ax=axes, label="Storms a year in 100,000 km²", shrink=0.85)


def _check(axes: Axes, fitted: Model, terms: Terms) -> None:
    axes.set(title="Against the gauges")
    if not fitted.counts:
        axes.text(0.5, 0.5, "No gauges to check it by", ha="center", color=MUTED, transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    depths_mm, _, expected, seen, lower, upper = np.array(fitted.counts).T
    depths = terms.value(depths_mm)
    axes.errorbar(
        depths,
        seen,
        [seen - lower, upper - seen],
        fmt="o",
        color=colour(0),
        capsize=3,
        label=f"Seen, {LEVEL:.0%} limits",
    )
    axes.plot(depths, expected, "-s", color=colour(1), ms=4, label="Expected")
    axes.set(xlabel=f"Depth ({terms.unit})", ylabel="Annual maxima that reach it")
    axes.set_yscale("symlog", linthresh=1, linscale=0.3)
    axes.set_ylim(0, 2 * max(upper.max(), expected.max()))
    plain_log_axis(axes.yaxis)
    axes.legend()
