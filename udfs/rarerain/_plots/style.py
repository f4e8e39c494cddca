"""The look that all figures share, and the Gumbel axis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import FuncFormatter, NullLocator

from rarerain._plots.look import LOOK, RAMP, SERIES
from rarerain._statistics.gumbel import variate_of
from rarerain._terms import STORED, Terms

INK, MUTED, GRID = LOOK["ink"], LOOK["quiet"], LOOK["grid"]
DRY_TO_WET = LinearSegmentedColormap.from_list("dry_to_wet", RAMP)
_MARKERS = "os^Dv<>p"

STYLE: Any = {
    "axes.edgecolor": MUTED,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "font.size": 9.5,
    "grid.color": GRID,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.75,
    "legend.fontsize": 9,
    "svg.hashsalt": "rarerain",
    "text.color": INK,
    "text.parse_math": False,  # A dollar sign in a name stays a dollar sign.
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}

_RARITY_AXES: dict[str, tuple[tuple[float, ...], Callable[[Any], Any], str]] = {
    "years": ((1.5, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 10000), lambda years: years, "Return period (years)"),
    "aep": ((50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.01), lambda percent: 100 / percent, "AEP (%)"),
    "ey": (
        (12, 6, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001, 0.0001),
        lambda rate: -1 / np.expm1(-rate),
        "Exceedances a year",
    ),
}


def colour(number: int) -> str:
    """The colour of the series with that number. They repeat once all have been used."""
    return SERIES[number % len(SERIES)]


def marker(number: int) -> str:
    """The shape of that series' points, which tells it apart where colour cannot. They repeat too."""
    return _MARKERS[number % len(_MARKERS)]


def gumbel_axis(axes: Axes, lowest: float, highest: float, terms: Terms = STORED) -> None:
    """The limits are Gumbel variates. Return periods crowd together near 1, so frequent storms take EY."""
    rarity = "ey" if lowest < -0.9 else terms.rarity
    ticks, years_of, label = _RARITY_AXES[rarity]
    axes.set_xticks(variate_of(years_of(np.array(ticks))), [f"{tick:g}" for tick in ticks])
    axes.set(xlim=(lowest, highest), xlabel=f"{label}, on a Gumbel scale")


def draw_curve(axes: Axes, x: Any, rows: list[dict[str, Any]], column: str, label: str, **look: Any) -> list[Any]:
    """Solid where the data support it, and dotted where it is extrapolated."""
    values, beyond = (np.array([row[name] for row in rows], float) for name in (column, "extrapolated"))
    touching = np.convolve(beyond == 1, [1, 1, 1], "same") > 0
    dotted = axes.plot(x, np.where(touching, values, np.nan), lw=1.4, ls=":", **look)
    return [*axes.plot(x, np.where(beyond == 1, np.nan, values), lw=1.8, label=label, **look), *dotted]


def in_terms(rows: list[dict[str, Any]], terms: Terms) -> list[dict[str, Any]]:
    """With the column `shown`, which is the depth in the unit to draw."""
    return [row | {"shown": terms.value(row["depth_mm"], row["duration_hours"])} for row in rows]


def plain_log_axis(axis: Any) -> None:
    """Label a log axis with ordinary numbers, and drop its minor ticks."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())
