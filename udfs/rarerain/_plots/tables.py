"""Depth against duration, with confidence bands."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from rarerain._answers.place import Row
from rarerain._plots.style import colour, gumbel_axis, plain_log_axis
from rarerain._plots.subject import Subject
from rarerain._statistics.gumbel import variate_of
from rarerain._wording import duration_text


def depth_duration(axes: Axes, subject: Subject) -> None:
    """With one duration there is no such curve, so depth is drawn against return period."""
    table = subject.table
    rows = [row for row in table.rows if row["depth_mm"]]
    hours, periods = (sorted({row[name] for row in rows}) for name in ("duration_hours", "return_period"))
    if len(hours) == 1:
        _banded(axes, variate_of([row["return_period"] for row in rows]), rows, 0, duration_text(hours[0]))
        gumbel_axis(axes, 0, float(variate_of(periods[-1])) + 0.3)
    else:
        for number, period in enumerate(
            [years for years in (1000, 100, 10, 2) if years in periods] or periods[::-1][:4]
        ):
            curve = [row for row in rows if row["return_period"] == period]
            _banded(axes, [row["duration_hours"] for row in curve], curve, number, f"{period:g} years")
        axes.set(xscale="log", yscale="log", xlabel="Duration")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)
        axes.set_xticks(hours, [duration_text(held).replace(" ", "\n") for held in hours])
    axes.set(
        ylabel="Depth (mm)",
        title=f"Design rainfall at {subject.latitude:g}, {subject.longitude:g}, by {table.method}"
        + ", anchored" * bool(subject.anchor),
    )
    hollow = "\nHollow points are extrapolated" if any(row["extrapolated"] for row in rows) else ""
    bands = (
        f"Bands are {100 * table.level:g}% limits"
        if any(row["lower_mm"] for row in rows)
        else "Too few data for limits"
    )
    axes.legend(loc="upper left", title=bands + hollow, alignment="left", title_fontsize=8.5)


def _banded(axes: Axes, x: Any, rows: list[Row], number: int, label: str) -> None:
    depth, lower, upper = (
        np.array([row[name] for row in rows], float) for name in ("depth_mm", "lower_mm", "upper_mm")
    )
    axes.fill_between(x, lower, upper, color=colour(number), alpha=0.15, lw=0)
    axes.plot(x, depth, color=colour(number), lw=1.6, label=label)
    faces = ["white" if row["extrapolated"] else colour(number) for row in rows]
    axes.scatter(x, depth, s=16, c=faces, edgecolors=colour(number), zorder=3)
