"""Storms from a place's own curve, in which the depths of all shorter durations lie nested round one peak.

Each takes P(t), the design depth in mm for t minutes with a row for each storm, and gives the depth of each step.

The increments of a curve that was interpolated or repaired do not always fall as the duration grows. They are laid
out in order of duration all the same, and never sorted by size, since sorting would put more into a window than the
table gives for it.
"""

from collections.abc import Callable

import numpy as np

from rarerain._statistics.arrays import Floats, Ints

Curve = Callable[[Floats], Floats]

_USUAL_CHICAGO_PEAK = 0.4


def curve_through(minutes: Floats, depths_mm: Floats) -> Curve:
    """Build P(t) from depths at some durations, by straight lines on log scales as in the design table.

    Below the shortest duration the rain is steady.

    Where a catchment's factors make a depth greater than that of a longer duration, it is lowered to that.
    """
    logs = np.log(np.maximum(np.minimum.accumulate(depths_mm[:, ::-1], axis=1)[:, ::-1], 1e-300))

    def depths_at(asked: Floats) -> Floats:
        """Give each storm's depths in mm for some durations in minutes."""
        position = np.interp(np.log(np.maximum(asked, minutes[0])), np.log(minutes), np.arange(len(minutes)))
        weights = np.maximum(1 - np.abs(position - np.arange(len(minutes))[:, None]), 0)
        return np.exp(logs @ weights) * np.minimum(asked / minutes[0], 1) * (depths_mm[:, -1:] > 0)

    return depths_at


def alternating_block(curve: Curve, step_minutes: float, steps: int, peak_at: float | None = None) -> Floats:
    """Give each step's depth in mm by the alternating block method (Chow et al. 1988, section 14.4).

    The first increment goes in the middle, or at the share `peak_at` of the storm. The rest go in turn after and before
    it.
    """
    peak = (steps - 1) // 2 if peak_at is None else _step_at(peak_at, steps)
    offsets = np.arange(steps) - peak
    return _laid_out(curve, step_minutes, np.argsort(2 * np.abs(offsets) - (offsets > 0)))


def euler_ii(curve: Curve, step_minutes: float, steps: int, peak_at: float | None = None) -> Floats:
    """Give each step's depth in mm in an Euler type II storm (DWA-A 118).

    The first increment starts at 0.3 of the duration, or at the share `peak_at`, rounded down to a step.

    The next go before it until the start is reached, and the rest follow it.
    """
    peak = _step_at(0.3 if peak_at is None else peak_at, steps)
    return _laid_out(curve, step_minutes, np.r_[peak:-1:-1, peak + 1 : steps])


def chicago(curve: Curve, step_minutes: float, steps: int, peak_at: float | None = None) -> Floats:
    """Give each step's depth in mm in a Chicago storm (Keifer and Chu 1957).

    With the peak at the share r, which is `peak_at`, the window from r t before it to (1 - r) t after it holds P(t).

    Unless it is given, r is the share nearest 0.4 that makes one step such a window. Any other splits the wettest
    minutes between two steps, so that neither holds the table's depth.
    """
    share = round(_USUAL_CHICAGO_PEAK * (steps - 1)) / max(steps - 1, 1) if peak_at is None else peak_at
    from_peak = step_minutes * (np.arange(steps + 1) - share * steps)
    side = np.where(from_peak < 0, -share, 1 - share)
    return _increments(side * curve(from_peak / np.where(side, side, 1)))


NESTED = {"alternating_block": alternating_block, "chicago": chicago, "euler_ii": euler_ii}


def _step_at(share: float, steps: int) -> int:
    """Give the step, counted from 0, in which a share of the duration falls."""
    return min(int(share * steps + 1e-9), steps - 1)


def _laid_out(curve: Curve, step_minutes: float, order: Ints) -> Floats:
    """Put the curve's increments into steps. `order` holds the step that each increment goes to."""
    return _increments(curve(step_minutes * np.arange(len(order) + 1.0)))[:, np.argsort(order)]


def _increments(cumulative: Floats) -> Floats:
    """Give the rise of a cumulative depth over each step."""
    return np.maximum(np.diff(cumulative), 0)  # Rounding can take a level stretch just below zero.
