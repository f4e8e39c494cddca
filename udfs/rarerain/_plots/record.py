"""A gauge's record beside its neighbours', with what is doubted or set aside."""

from datetime import date
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.place import Row
from rarerain._plots.look import LOOK
from rarerain._plots.style import INK, colour, plain_log_axis
from rarerain._plots.subject import Subject
from rarerain._sql import run
from rarerain._wording import duration_text

_NEIGHBOURS = LOOK["faint"]
_MAXIMA = "from annual_maxima where gauge_id = ? and duration_hours = ? order by water_year"
_YEARS = "select water_year from year_screening where gauge_id = ? and duration_hours = ? order by all"
_DURATION = (
    "select arg_min(duration_hours, abs(ln(duration_hours / ?))) as hours from year_screening where gauge_id = ?"
)


def record(axes: Axes, subject: Subject) -> None:
    """Draw a gauge's annual maxima over its neighbours', and its monthly totals below if it has readings."""
    gauge_id = subject.options.get("gauge_id")
    if gauge_id is None:
        raise ArgumentError("This plot needs a gauge: give its gauge_id (--gauge).")
    hours = subject.query(_DURATION, max(subject.duration_hours or 24, 1e-3), gauge_id)[0]["hours"]
    if hours is None or abs(hours - (subject.duration_hours or hours)) > 0.008:
        raise RarerainError(f"Gauge {gauge_id} has no record of that duration. The view year_screening lists them.")
    years = [row["water_year"] for row in subject.query(_YEARS, gauge_id, hours)]
    span = {"first_year": years[0], "last_year": years[-1]}
    near = subject.rows_of("record_neighbours", gauge_id=gauge_id, duration_hours=hours, **span)
    if months := subject.rows_of("monthly_totals", gauge_ids=[gauge_id]):
        figure = axes.get_figure(root=True)
        assert figure
        figure.set_figheight(6.4)
        axes.remove()
        axes, below = figure.subplots(2, height_ratios=[3, 2], sharex=True)
        _monthly_totals(below, subject, gauge_id, months, near)
    _maxima(axes, subject, gauge_id, hours, near)
    axes.set(xlim=(years[0] - 1.5, years[-1] + 1.5), title=f"Gauge {gauge_id} beside its neighbours")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _maxima(axes: Axes, subject: Subject, gauge_id: str, hours: float, near: list[Row]) -> None:
    for number, neighbour in enumerate(near):
        label = f"Neighbours, {near[0]['km']:.0f} to {near[-1]['km']:.0f} km away" if number == 0 else None
        axes.plot(
            *_by_year(subject.query(_MAXIMA, neighbour["gauge_id"], hours)), color=_NEIGHBOURS, lw=0.7, label=label
        )
    own = subject.query(_MAXIMA, gauge_id, hours)
    axes.plot(*_by_year(own), ".-", color=colour(0), lw=1.3, label="This gauge")
    _mark(axes, [row for row in own if row["tail_only"]], "Storm of an incomplete year", "^", INK)
    flags = subject.query("from quality_flags where gauge_id = ? and duration_hours = ? order by flag", gauge_id, hours)
    for number, flag in enumerate(dict.fromkeys(row["flag"] for row in flags if row["flag"] != "not homogeneous")):
        years = {row["water_year"] for row in flags if row["flag"] == flag}
        doubted = [row for row in own if years & {None, row["water_year"]}]
        _mark(axes, doubted, f"Doubted: {flag}", "osD"[number % 3], colour(4 - number % 3), 8 + 2 * number)
    aside = subject.rows_of("largest_set_aside", gauge_id=gauge_id, hours=hours)
    for number, reason in enumerate(dict.fromkeys(row["reason"] for row in aside)):
        _mark(axes, [row for row in aside if row["reason"] == reason], f"Set aside: {reason}", "x+1"[number], colour(1))
    _scale(axes)
    axes.set(ylabel=f"Annual maximum of {duration_text(hours)} (mm)")
    axes.figure.legend(loc="outside lower center", ncols=3, fontsize=8.5)


def _monthly_totals(axes: Axes, subject: Subject, gauge_id: str, months: list[Row], near: list[Row]) -> None:
    """Time runs in the store's years, so that each month lies under the maximum that it belongs to."""
    [(start, name)] = run(subject.connection, "queries/water_year_start").fetchall()

    def position(day: date) -> float:
        return day.year + name + (day.month - start + (day.day - 1) / 31) / 12 - 0.5

    theirs = subject.rows_of("monthly_totals", gauge_ids=[row["gauge_id"] for row in near]) if near else []
    for totals, tint in ((theirs, _NEIGHBOURS), (months, colour(0))):
        x, mm = (
            np.array(values, float)
            for values in ([position(row["month"]) for row in totals], [row["total_mm"] for row in totals])
        )
        gaps = np.flatnonzero(np.diff(x) > 0.1) + 1
        axes.plot(np.insert(x + 1 / 24, gaps, np.nan), np.insert(mm, gaps, np.nan), color=tint, lw=0.7)
    stretches = subject.rows_of("doubted_stretches", gauge_id=gauge_id)
    for label, tint in (("Readings doubted", colour(4)), ("False zeros, set aside", colour(1))):
        spans = [(position(row["first_day"]), position(row["last_day"])) for row in stretches if row["label"] == label]
        if spans:
            bars = [(first, max(last - first + 1 / 200, 0.15)) for first, last in spans]
            axes.broken_barh(
                bars, (0, 1), transform=axes.get_xaxis_transform(), color=tint, alpha=0.3, lw=0, label=label
            )
    axes.set(ylabel="Monthly total (mm)", xlabel="Year")
    axes.set_ylim(bottom=0)


def _by_year(maxima: list[Row]) -> tuple[Any, Any]:
    """With a break at each year that is missing."""
    depths = {row["water_year"]: row["depth_mm"] for row in maxima}
    years = range(min(depths, default=0), max(depths, default=-1) + 1)
    return list(years), [depths.get(year, np.nan) for year in years]


def _mark(axes: Axes, values: list[Row], label: str, marker: str, tint: str, size: float = 7) -> None:
    if values:
        years, depths = ([row[name] for row in values] for name in ("water_year", "depth_mm"))
        axes.plot(years, depths, ls="", marker=marker, ms=size, mfc="none", mec=tint, mew=1.3, label=label)


def _scale(axes: Axes) -> None:
    """A slip of the unit would flatten all else, so a wide spread is drawn on a scale of logs above 1 mm."""
    depths = np.concatenate([np.asarray(line.get_ydata(), float) for line in axes.lines])
    depths = depths[depths > 0]
    if len(depths) and depths.max() > 20 * depths.min():
        axes.set_yscale("symlog", linthresh=1, linscale=0.3)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        plain_log_axis(axes.yaxis)
    else:
        axes.set_ylim(bottom=0)
