"""The depths of many places, on a map."""

import math

import numpy as np
import pyarrow as pa
from matplotlib.axes import Axes

from rarerain._errors import RarerainError
from rarerain._plots.style import DRY_TO_WET, MUTED
from rarerain._terms import Terms
from rarerain._wording import duration_text


def draw_places(axes: Axes, table: pa.Table, terms: Terms) -> None:
    """Map the depths of the duration nearest to a day, and the return period nearest to 100 years."""
    names = "latitude", "longitude", "duration_hours", "return_period", "depth_mm"
    north, east, hours, years, depth_mm = (np.array(table[name].to_numpy(), float) for name in names)
    if np.isnan(depth_mm).all():
        raise RarerainError("No place has an estimate, so there is no map to draw.")
    chosen = np.nanargmin(np.abs(np.log(hours / 24)) + np.abs(np.log(years / 100)) + 0 * depth_mm)
    same, lacks = (hours == hours[chosen]) & (years == years[chosen]), np.isnan(depth_mm)
    shown, size = same & ~lacks, float(np.clip(20_000 / same.sum(), 6, 70))
    dots = axes.scatter(
        east[shown], north[shown], size, terms.value(depth_mm[shown], hours[chosen]), cmap=DRY_TO_WET, lw=0
    )
    if (same & lacks).any():
        axes.plot(east[same & lacks], north[same & lacks], "x", color=MUTED, label="No estimate")
        axes.legend()
    axes.figure.colorbar(dots, label=terms.axis_label)
    axes.set(
        xlabel="Longitude",
        ylabel="Latitude",
        aspect=1 / max(math.cos(math.radians(north[chosen])), 0.1),
        adjustable="datalim",
    )
    axes.set_title(f"The {terms.rarity_adjective(years[chosen])} rainfall of {duration_text(hours[chosen])}")
