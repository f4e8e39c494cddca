"""What every model's file needs of a storm: its values, its times, and the words that say where it came from."""

from datetime import datetime, timedelta

import numpy as np

from rarerain._explained_results.storms import DesignStorms, Storm
from rarerain._terms import Terms
from rarerain._version import VERSION

_DECIMALS = 6


def values_of(storm: Storm, terms: Terms) -> list[float]:
    """The running total is what is rounded, so that the errors of many steps cannot add up."""
    totals = np.round(terms.value(storm.depths_mm.cumsum(), storm.step_minutes / 60), _DECIMALS)
    return np.diff(totals, prepend=0).round(_DECIMALS).tolist()


def times_of(storm: Storm, start: datetime) -> list[datetime]:
    """The start of the storm, and the end of each step."""
    return [start + timedelta(minutes=minutes) for minutes in (0, *storm.ends_minutes)]


def provenance(made: DesignStorms) -> list[str]:
    """Lines that say where and how the storms were made, then their notes and warnings."""
    origin = (
        f"Design storms {made.where}, by {made.method} with the pattern {made.pattern}. Written by Rarerain {VERSION}."
    )
    return [origin, *made.notes, *(f"Warning: {warning}" for warning in made.warnings)]


def summary(made: DesignStorms, storm: Storm) -> str:
    """One line on a storm: its name, rarity, total depth, and any warming or source of its shape."""
    depth = f"{made.terms.as_depth.text(storm.depth_mm)}{'*' * storm.extrapolated} {made.terms.units}"
    depth += f", which is {made.allowance_text(storm)} for warming" * bool(storm.allowance)
    return f"{storm.name}: the {made.title(storm)}, {depth}" + (f", shaped by {storm.source}." if storm.source else ".")
