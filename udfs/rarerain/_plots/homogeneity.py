"""A record's partial sums, and the variogram and kriged map of the gauges' median maxima."""

import math

import numpy as np
from matplotlib.axes import Axes

from rarerain._errors import ArgumentError, RarerainError
from rarerain._plots.style import DRY_TO_WET, INK, MUTED, colour
from rarerain._plots.subject import Subject
from rarerain._sql import rows, run_text, script
from rarerain._statistics.homogeneity import (
    FEWEST_VALUES,
    critical_step,
    homogeneity,
    normal_scores_of_ranks,
    weighted_partial_sums,
)
from rarerain._wording import duration_text


def partial_sums(axes: Axes, subject: Subject) -> None:
    """Draw a gauge's weighted partial sums, with the band that holds 95% of homogeneous records."""
    gauge_id = subject.options.get("gauge_id")
    if gauge_id is None:
        raise ArgumentError("This plot needs a gauge: give its gauge_id (--gauge).")
    record = subject.rows_of("complete_maxima", gauge_id=gauge_id, hours=subject.hours, as_of=subject.as_of)
    years, depths = (np.array([[row[name] for row in record]], float) for name in ("water_year", "depth_mm"))
    if len(record) < FEWEST_VALUES or not np.ptp(depths):
        raise RarerainError(
            f"Gauge {gauge_id} needs {FEWEST_VALUES} or more {duration_text(subject.hours)} maxima, not all equal."
        )
    scores, limit = normal_scores_of_ranks(depths), critical_step(len(record), 0.05)
    found = homogeneity(scores, years)
    axes.axhspan(-limit, limit, color=colour(0), alpha=0.1, lw=0, label="Holds 95% of homogeneous records")
    axes.plot(
        years[0, :-1],
        weighted_partial_sums(scores)[0],
        ".-",
        color=colour(0),
        label="Weighted partial sum of the ranks' normal scores",
    )
    axes.axvline(
        found.change_after[0],
        color=colour(1),
        ls="--",
        label=f"Likeliest step: after {found.change_after[0]:.0f}, p = {found.p_m[0]:.2g}",
    )
    axes.set(
        xlabel="Water year",
        ylabel="Below zero: later years are wetter",
        title=f"Gauge {gauge_id}, {duration_text(subject.hours)} maxima",
    )
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2)


def variogram(axes: Axes, subject: Subject) -> None:
    """Draw the sample variogram of the gauges' median maxima by direction, and the two models fitted to it."""
    for direction, label, look in (
        (0, "North to south", "^"),
        (90, "East to west", ">"),
        (None, "All directions", "o"),
    ):
        lags = _of_medians(
            subject,
            f"sample_variogram(latitude, longitude, mm, direction := {'null' if direction is None else direction})",
        )
        km, semivariances = ([lag[name] for lag in lags] for name in ("distance_km", "semivariance"))
        axes.plot(
            km,
            semivariances,
            look,
            color=INK if direction is None else MUTED,
            mfc=INK if direction is None else "none",
            label=label,
        )
    for number, model in enumerate(("exponential", "linear")):
        [fit] = _of_medians(subject, f"[variogram_fit(latitude, longitude, mm, model := '{model}')]")
        span = np.linspace(0, max(km), 100)
        rise = fit["slope"] * span if model == "linear" else -fit["sill"] * np.expm1(-span / fit["range_km"])
        axes.plot(span, fit["nugget"] + rise, color=colour(number), label=model.capitalize())
    axes.set(xlabel="Distance (km)", ylabel="Semivariance (mm²)", xlim=(0, None), ylim=(0, None))
    axes.set_title(f"Variogram of the median {duration_text(subject.hours)} maximum")
    axes.legend(loc="upper left")


def kriged_map(axes: Axes, subject: Subject) -> None:
    """Map the gauges' median maxima by kriging, with contours of its standard error."""
    cells = _of_medians(subject, "kriged_map(latitude, longitude, mm)")
    medians = subject.rows_of("median_maxima", hours=subject.hours, as_of=subject.as_of)
    gauges = [gauge for gauge in medians if gauge["latitude"] is not None]
    height = len({cell["latitude"] for cell in cells})
    north, east, mm, variance = (
        np.array([cell[name] for cell in cells], float).reshape(height, -1)
        for name in ("latitude", "longitude", "value", "variance")
    )
    if min(mm.shape) < 2:
        raise RarerainError("The gauges stand in a line, so there is no map to draw.")
    east, terms = np.unwrap(east, period=360), subject.terms
    shading = axes.pcolormesh(east, north, terms.value(mm), cmap=DRY_TO_WET, rasterized=True)
    axes.clabel(axes.contour(east, north, terms.value(np.sqrt(variance)), 4, colors=MUTED, linewidths=0.6), fontsize=7)
    beside = (np.array([gauge["longitude"] for gauge in gauges]) - east.min() + 1e-6) % 360 + east.min()
    axes.plot(
        beside, [gauge["latitude"] for gauge in gauges], ".", color=INK, ms=min(4, 40 / len(gauges) ** 0.5), mew=0
    )
    axes.figure.colorbar(shading, label=f"{terms.unit}, with contours of the kriging error")
    axes.set(
        xlabel="Longitude", ylabel="Latitude", aspect=1 / math.cos(math.radians(north.mean())), adjustable="datalim"
    )
    axes.set_title(f"Median {duration_text(subject.hours)} maximum, order {cells[0]['drift_order']}")


def _of_medians(subject: Subject, aggregate: str) -> list[dict[str, float]]:
    medians = script("queries/median_maxima").rstrip().removesuffix(";")
    asked = f"select unnest({aggregate}, recursive := true) from ({medians})"
    found = rows(run_text(subject.connection, asked, hours=subject.hours, as_of=subject.as_of))
    if found and "status" in found[0] and all(row["status"] != "ok" for row in found):
        raise RarerainError(
            f"There is nothing to plot: {found[0]['status']}. It needs six or more gauges with ten years."
        )
    return found or _of_medians(subject, "[variogram_fit(latitude, longitude, mm)]")[:0]
