"""Our depths beside official ones."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from rarerain._explained_results.official import Comparison
from rarerain._plots.style import colour, gumbel_axis, plain_log_axis
from rarerain._statistics.gumbel import variate_of
from rarerain._terms import STORED, Terms
from rarerain._wording import duration_text

_MOST_DURATIONS = 5


def side_by_side(axes: Axes, comparison: Comparison, terms: Terms = STORED) -> None:
    """Draw our depths as lines with bands, and the official ones as circles, at up to five durations."""
    curves = [(hours, list(rows)) for hours, rows in groupby(comparison.rows, lambda row: row["duration_hours"])]
    shown = np.unique(np.linspace(0, len(curves) - 1, _MOST_DURATIONS).round().astype(int))[::-1]
    for number, (hours, rows) in enumerate(curves[at] for at in shown):
        years, ours, lower, upper, theirs = (
            np.array([row[name] for row in rows], float)
            for name in ("return_period", "depth_mm", "lower_mm", "upper_mm", "official_mm")
        )
        y, (ours, lower, upper, theirs) = variate_of(years), terms.value(np.array([ours, lower, upper, theirs]), hours)
        axes.fill_between(y, lower, upper, color=colour(number), alpha=0.15, lw=0)
        axes.plot(y, ours, "-" if len(y) > 1 else "_", color=colour(number), lw=1.6, label=duration_text(hours))
        axes.plot(y, theirs, "o", color=colour(number), mfc="white", ms=5)
    variates = variate_of([row["return_period"] for row in comparison.rows])
    gumbel_axis(axes, variates.min() - 0.3, variates.max() + 0.3, terms)
    axes.set(
        yscale="log",
        ylabel=terms.axis_label,
        title=f"Design rainfall at {comparison.latitude:g}, {comparison.longitude:g}",
    )
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    plain_log_axis(axes.yaxis)
    key = f"Lines and bands: the gauges' depths and limits. Circles: {comparison.publisher}."
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=_MOST_DURATIONS, title=key, title_fontsize=8.5)
