"""The look that all figures share, and the Gumbel axis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from rarerain._statistics.gumbel import variate_of

INK, MUTED, GRID = "#16293a", "#5d6f80", "#e2e8ee"
# Okabe and Ito's colours, which readers with colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#7a5195")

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
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.hashsalt": "rarerain",
    "text.color": INK,
    "text.parse_math": False,  # A dollar sign in a name stays a dollar sign.
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def gumbel_axis(axes: Axes, lowest: float, highest: float) -> None:
    years = np.array([1.5, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 10000])
    axes.set_xticks(variate_of(years), [f"{period:g}" for period in years])
    axes.set(xlim=(lowest, highest), xlabel="Return period (years), on a Gumbel scale")


def draw_curve(axes: Axes, x: Any, rows: list[dict[str, Any]], column: str, label: str, **look: Any) -> list[Any]:
    """Solid where the data support it, and dotted where it is extrapolated."""
    values, beyond = (np.array([row[name] for row in rows], float) for name in (column, "extrapolated"))
    touching = np.convolve(beyond == 1, [1, 1, 1], "same") > 0
    dotted = axes.plot(x, np.where(touching, values, np.nan), lw=1.4, ls=":", **look)
    return [*axes.plot(x, np.where(beyond == 1, np.nan, values), lw=1.8, label=label, **look), *dotted]


def plain_log_axis(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())
