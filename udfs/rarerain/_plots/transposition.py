"""Storm transposition: a catchment's curve beside that of its gauges, and a map of one probability."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.place import Row
from rarerain._explained_results.transposition import Overlap
from rarerain._plots.style import DRY_TO_WET, INK, MUTED, colour, plain_log_axis
from rarerain._plots.subject import FACTOR_OPTIONS, Subject
from rarerain._registry import title_of
from rarerain._sql import call_table, rows
from rarerain._statistics.arrays import Floats
from rarerain._status import MEANINGS
from rarerain._wording import duration_text

_PLACES_ACROSS = 18


def beside_gauges(axes: Axes, subject: Subject) -> None:
    """Draw a catchment's curves from its gauges and from transposed storms, and the curve that joins them."""
    model, terms, years = chosen_model(subject), subject.terms.as_depth, np.append([2, 5], np.geomspace(10, 1e6, 41))
    curve = joined_curve(subject, model, probabilities=(1 / years).tolist())
    depths, gauged, transposed = (
        terms.value(_column(curve, name)) for name in ("depth_mm", "gauges_mm", "transposition_mm")
    )
    if np.isnan(transposed).all():
        raise RarerainError(f"The model {model['name']} gives no curve for this catchment: {curve[-1]['status']}.")
    asked = subject.catchment["catchment_id"], model["name"]
    limited = np.geomspace(years[~np.isnan(transposed)].min(), years[~np.isnan(transposed)].max(), 7)
    limits = rows(
        call_table(subject.connection, "catchment_sst_curve", *asked, probabilities=(1 / limited).tolist(), limits=True)
    )
    axes.plot(years, depths, color=INK, lw=4, alpha=0.35, solid_capstyle="butt", label="The joined curve")
    label = f"Gauges by {title_of(subject.method)}" if not np.isnan(gauged).all() else f"Gauges: {curve[0]['status']}"
    axes.plot(years, np.where(years <= 2e4, gauged, np.nan), color=colour(0), lw=1.5, label=label)
    axes.plot(years, transposed, color=colour(1), lw=1.5, label=f"Transposition by {model['label']}")
    lower, upper = (terms.value(_column(limits, name)) for name in ("lower_mm", "upper_mm"))
    if not np.isnan(upper).all():
        axes.fill_between(
            limited, lower, upper, color=colour(1), alpha=0.15, lw=0, label="Its limits, from resampling storms"
        )
    if join := Overlap.of(curve):
        shade = colour(3) if join.disagrees else MUTED
        axes.axvspan(join.from_years, join.to_years, color=shade, alpha=0.13, lw=0, label=f"The join: {join.gap_text}")
    axes.set(
        xscale="log", xlabel="Return period (years)", ylabel=f"Mean depth ({terms.unit})", ylim=(0, None), xlim=(2, 1e6)
    )
    plain_log_axis(axes.xaxis)
    axes.set_title(f"{duration_text(model['duration_hours'])} rainfall over {asked[0]}")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)


def joined_curve(subject: Subject, model: Row, **asked: Any) -> list[Row]:
    """The rows of `catchment_sst_curve`, joined to the gauges by the subject's method and reduction."""
    asked |= {"joined": True, "method": subject.method, **subject.chosen(*FACTOR_OPTIONS)}
    return rows(
        call_table(subject.connection, "catchment_sst_curve", subject.catchment["catchment_id"], model["name"], **asked)
    )


def _column(found: list[Row], name: str) -> Floats:
    return np.array([row[name] for row in found], float)


def depth_map(axes: Axes, subject: Subject) -> None:
    """Map the mean depth over a circle that has one annual probability, across a storm model's region."""
    model, probability, area_km2 = (
        chosen_model(subject),
        subject.options.get("probability", 1e-6),
        subject.options.get("area_km2", 250),
    )
    if model["mean_n"] is None:
        raise ArgumentError(f"The gridded storms of {model['name']} answer for one catchment, so they have no map.")
    north, east = np.meshgrid(
        *(np.linspace(model[low], model[high], _PLACES_ACROSS) for low, high in (("south", "north"), ("west", "east")))
    )
    found = subject.rows_of(
        "transposed_depths",
        latitudes=north.ravel().tolist(),
        longitudes=east.ravel().tolist(),
        area_km2=area_km2,
        probability=probability,
        model=model["name"],
    )
    depths = subject.terms.value(np.array([row["mm"] for row in found], float)).reshape(north.shape)
    if np.isnan(depths).all():
        raise RarerainError("No place has a depth with that probability. Choose a smaller one.")
    axes.figure.colorbar(
        axes.contourf(east, north, depths, 10, cmap=DRY_TO_WET), label=f"Mean depth ({subject.terms.unit})", shrink=0.85
    )
    axes.set(
        xlabel="Longitude", ylabel="Latitude", aspect=1 / math.cos(math.radians(north.mean())), adjustable="datalim"
    )
    axes.set_title(
        f"{duration_text(model['duration_hours'])} over {area_km2:,g} km², 1 in {1 / probability:,.0f} "
        f"years\nby {model['label']}"
    )


def chosen_model(subject: Subject) -> Row:
    """The one named, or else the store's newest that can answer for the catchment."""
    name = subject.options.get("model") or newest_model(subject)
    if name is None:
        raise ArgumentError("This plot needs a storm model: give --model midwest-1990, or use `rarerain storms fit`.")
    [model] = subject.query("from storm_model(?)", name)
    if model["rate_per_year"] is None:
        raise RarerainError(f"The model {name} cannot be fitted: {model['status']}. {MEANINGS[model['status']]}")
    return model | {"name": name, "label": name if model["status"] == "ok" else f"{name} ({model['status']})"}


def newest_model(subject: Subject) -> str | None:
    """The name of the newest storm model that can answer for the subject's catchment, if there is one."""
    return subject.rows_of("newest_storm_model", catchment_id=subject.options.get("catchment_id"))[0]["name"]
