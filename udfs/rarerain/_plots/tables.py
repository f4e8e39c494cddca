"""Depth or intensity against duration, with confidence bands."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from rarerain._explained_results.place import PlaceTable, Row
from rarerain._plots.style import colour, gumbel_axis, marker, plain_log_axis
from rarerain._plots.subject import Subject
from rarerain._registry import title_of
from rarerain._statistics.gumbel import variate_of
from rarerain._terms import Terms
from rarerain._wording import duration_text, joined

_MOST_CURVES, _MOST_BANDS = 8, 4


def depth_duration(axes: Axes, subject: Subject) -> None:
    """Draw depth against duration, with a curve for each rarity."""
    draw_table(axes, subject.table, subject.terms.as_depth, bool(subject.rarities))


def intensity_duration(axes: Axes, subject: Subject) -> None:
    """Draw intensity against duration, with a curve for each rarity."""
    draw_table(axes, subject.table, replace(subject.terms, intensity=True), bool(subject.rarities))


def draw_table(axes: Axes, table: PlaceTable, terms: Terms, were_asked_for: bool) -> None:
    """Draw a place's design table, under a title that names its methods and any anchoring or warming."""
    first = table.rows[0]
    method = joined([title_of(name) for name in table.methods])
    title = f"Design rainfall at {first['latitude']:g}, {first['longitude']:g}, by {method}"
    title += ", anchored" * ("unanchored_mm" in first) + ", with warming" * bool(table.allowance)
    draw_curves(axes, table.rows, terms, title, table.level, were_asked_for)


def draw_curves(
    axes: Axes, table: list[Row], terms: Terms, title: str, level: float | None, were_asked_for: bool
) -> None:
    """With one duration there is no such curve, so the rain is drawn against its rarity."""
    rows: list[Row] = [{"lower_mm": None, "upper_mm": None} | row for row in table if row["depth_mm"]]
    hours, periods = (sorted({row[name] for row in rows}) for name in ("duration_hours", "return_period"))
    if len(hours) == 1:
        variates = variate_of([row["return_period"] for row in rows])
        _curve(axes, variates, rows, terms, 0, duration_text(hours[0]), banded=True)
        gumbel_axis(axes, min(variates[0] - 0.3, 0), variates[-1] + 0.3, terms)
        banded = "Bands are"
    else:
        shown = _periods_shown(periods, were_asked_for)
        for number, period in enumerate(shown):
            curve = [row for row in rows if row["return_period"] == period]
            x, label = [row["duration_hours"] for row in curve], terms.rarity_text(period)
            _curve(axes, x, curve, terms, number, label, banded=len(shown) <= _MOST_BANDS or not number)
        axes.set(xscale="log", yscale="log", xlabel="Duration")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if terms.intensity else (1, 2, 3, 5)))
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)
        axes.set_xticks(hours, [duration_text(held).replace(" days", " d").replace(" ", "\n") for held in hours])
        banded = "Bands are" if len(shown) <= _MOST_BANDS else "The band is the rarest's"
    axes.set(ylabel=terms.axis_label, title=title)
    key = [
        f"{banded} {100 * level:g}% limits" if level and any(row["lower_mm"] for row in rows) else "There are no limits"
    ]
    key += ["Hollow points are extrapolated"] * any(row["extrapolated"] for row in rows)
    corner: Any = "upper right" if terms.intensity and len(hours) > 1 else "upper left"
    many = len(axes.lines) > _MOST_BANDS
    axes.legend(loc=corner, title="\n".join(key), alignment="left", title_fontsize=8.5, ncols=1 + many)


def _periods_shown(periods: list[float], were_asked_for: bool) -> list[float]:
    """Rarest first."""
    usual = [years for years in (1000, 100, 10, 2) if years in periods]
    if usual and not were_asked_for:
        return [*usual]
    spread = np.unique(np.linspace(0, len(periods) - 1, _MOST_CURVES).round().astype(int))
    return [periods[at] for at in spread[::-1]]


def _curve(axes: Axes, x: Any, rows: list[Row], terms: Terms, number: int, label: str, banded: bool) -> None:
    value, lower, upper = (
        np.array([terms.value(row[name], row["duration_hours"]) for row in rows], float)
        for name in ("depth_mm", "lower_mm", "upper_mm")
    )
    if banded and np.count_nonzero(lower > 0) == 1:
        axes.vlines(x, lower, upper, color=colour(number), alpha=0.25, lw=8)
    elif banded:
        axes.fill_between(x, lower, upper, color=colour(number), alpha=0.15, lw=0)
    axes.plot(x, value, color=colour(number), lw=1.6, marker=marker(number), ms=4, mew=0, label=label)
    faces = ["white" if row["extrapolated"] else colour(number) for row in rows]
    axes.scatter(x, value, s=16, marker=marker(number), c=faces, edgecolors=colour(number), zorder=3)
