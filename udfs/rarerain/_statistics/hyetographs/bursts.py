"""The heaviest bursts in a gauge's readings: how deep the frequent ones are, and how they fell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.hyetographs.shapes import Shape

# Bursts that start nearer together than this, or than their own duration, are one storm.
APART_MINUTES = 1440


class Bursts(NamedTuple):
    """The first step and the depth of each burst, with the heaviest first."""

    starts: Ints
    depths_mm: Floats


def heaviest_bursts(depths_mm: Floats, steps: int, apart: int, most: int) -> Bursts:
    """Find the `most` wettest windows of so many steps, of which no two start within `apart` steps.

    NaN is a missing reading.

    A window starts with rain, as in NOAA Atlas 14, and has no reading missing. Of two that tie, the earlier wins.
    """
    starts = np.flatnonzero(depths_mm[: max(len(depths_mm) - steps + 1, 0)] > 0)
    # Whole nanometres add up exactly, so that equal totals tie.
    fallen = np.append(0, np.cumsum(np.rint(1e6 * np.nan_to_num(depths_mm)).astype(np.int64)))
    missing = np.append(0, np.cumsum(np.isnan(depths_mm)))
    starts = starts[missing[starts + steps] == missing[starts]]
    totals = fallen[starts + steps] - fallen[starts]
    is_taken, chosen = np.zeros(len(depths_mm), np.bool_), list[int]()
    for at in np.argsort(-totals, kind="stable"):
        if not is_taken[start := starts[at]]:
            chosen.append(at)
            is_taken[max(start - apart + 1, 0) : start + apart] = True
            if len(chosen) == most:
                break
    return Bursts(starts[chosen], totals[chosen] / 1e6)


def depth_passed(peaks_mm: Floats, times: Floats) -> Floats:
    """Give the depth in mm that is passed by so many of the peaks, halfway between the last that does and the next.

    `peaks_mm` falls. Where there are too few, it did not rain that often, and the depth is 0.
    """
    return np.interp(times + 0.5, np.arange(1, len(peaks_mm) + 2), np.append(peaks_mm, 0))


def wettest_quarter(shape: Shape) -> int:
    """Give the quarter from 1 to 4 with the most rain, by which Huff (1967) classes a storm. The earlier wins a tie."""
    return int(shape.shares(4).round(9).argmax()) + 1


def median_shape(shapes: Sequence[Shape], steps: int, source: str, step_minutes: int) -> Shape:
    """Give the shape of the median share that has fallen by the end of each step, as in Huff's curves."""
    times = np.linspace(0, 1, steps + 1)
    return Shape(times, np.median([shape.fallen_by(times) for shape in shapes], axis=0), source, step_minutes)
