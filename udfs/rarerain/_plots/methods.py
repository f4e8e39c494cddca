"""All methods at a place, and the L-moment ratio diagram of its region."""

import numpy as np
from matplotlib.axes import Axes

from rarerain._errors import RarerainError
from rarerain._plots.style import INK, MUTED, colour, draw_curve, gumbel_axis, in_terms, marker
from rarerain._plots.subject import Subject
from rarerain._registry import METHODS
from rarerain._sql import call_table, rows
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.moments.distributions import DISTRIBUTIONS

_NAMES = {
    "glo": "Generalised logistic",
    "gev": "GEV",
    "gno": "Generalised normal",
    "pe3": "Pearson III",
    "gpa": "Generalised Pareto",
}
_DISCORDANT = 3


def comparison(axes: Axes, subject: Subject) -> None:
    """Draw every method's curve at one place and duration. The legend names any that has no estimate."""
    table = subject.by_every_method
    if not any(row["depth_mm"] for row in table):
        subject.table_with(durations_hours=[subject.hours], limits=False)
    for number, method in enumerate(METHODS):
        curve = [row for row in table if row["method"] == method]
        if any(row["depth_mm"] for row in curve):
            look = {"color": colour(number), "marker": marker(number), "ms": 4, "markevery": (3 * number + 4, 24)}
            y = variate_of([row["return_period"] for row in curve])
            draw_curve(axes, y, in_terms(curve, subject.terms), "shown", METHODS[method].title, **look)
        else:
            axes.plot([], [], " ", label=f"{METHODS[method].title}: no estimate")
    gumbel_axis(axes, 0, 7.9, subject.terms)
    axes.set(ylabel=subject.terms.axis_label, title=f"{subject.where}, by every method")
    axes.legend(loc="upper left", title="Dotted where extrapolated", alignment="left", title_fontsize=8.5)


def ratio_diagram(axes: Axes, subject: Subject) -> None:
    """Draw the region's L-kurtosis against its L-skewness, over the curves of five distributions."""
    region = rows(
        call_table(subject.connection, "lh_moments_region", *subject.place, subject.hours, as_of=subject.as_of, eta=0)
    )
    if not region:
        raise RarerainError(
            "No gauge is in range, or none has lh_moments.min_years of this duration. Check the place, or lower that "
            "setting in rarerain.toml."
        )
    skew, kurtosis, weight, discordancy = (
        np.array([gauge[name] for gauge in region], float) for name in ("skew", "kurtosis", "weight", "discordancy")
    )
    span = np.linspace(max(min(skew.min() - 0.05, 0), -0.9), min(max(skew.max() + 0.05, 0.4), 0.9), 80)
    for number, (name, distribution) in enumerate(DISTRIBUTIONS.items()):
        axes.plot(span, distribution.kurtosis(span), color=colour(number), lw=1.3, label=_NAMES[name])
    axes.plot(skew, kurtosis, "o", color=MUTED, ms=4, mew=0, label=f"{len(region)} gauges")
    axes.plot(weight @ skew, weight @ kurtosis, "P", color=INK, mec="white", ms=10, label="Regional mean")
    for at in np.flatnonzero(discordancy > _DISCORDANT):
        axes.annotate(
            f"{region[at]['gauge_id']} (discordant)",
            (skew[at], kurtosis[at]),
            (4, 4),
            textcoords="offset points",
            size=7.5,
        )
    axes.set(xlabel="L-skewness", ylabel="L-kurtosis", title=f"L-moment ratios of the region for {subject.where}")
    axes.legend(loc="upper left")
