"""Depths at several durations, made consistent with each other and interpolated. Rows are places, columns durations."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Flags, Floats, Ints

# Keeps the inequalities true after rounding.
_MARGIN = 1e-9


class Brackets(NamedTuple):
    """For each row, the nearest columns with a depth at or below, and at or above, the duration asked for."""

    shorter: Ints
    longer: Ints
    share: Floats
    """How far the duration lies from the shorter to the longer, on a log scale."""
    found: Flags


def reconcile(depths: Floats, minutes: Ints) -> Floats:
    """The nearest depths that never fall with duration, and whose intensity never rises. NaN is passed over.

    It is the mean, in logs, of the least consistent curve above the depths and the greatest below them. No
    other has a smaller largest change, and depths that conflict with none stay as they are. It also keeps
    the order of its inputs, so that return periods can be reconciled one at a time and still never cross.
    """
    if len(minutes) == 1:
        return depths
    logs, spans = np.log(depths), np.log(minutes)
    above, below = _least_above(logs, spans), -_least_above(-logs[:, ::-1], -spans[::-1])[:, ::-1]
    return np.where((above - below > 1e-12) & ~np.isnan(depths), np.exp((above + below) / 2), depths)


def bracket(held: Flags, minutes: Ints, asked: Floats) -> Brackets:
    columns = np.arange(len(minutes))
    shorter = np.where(held & (minutes <= asked[:, None]), columns, -1).max(axis=1)
    longer = np.where(held & (minutes >= asked[:, None]), columns, len(minutes)).min(axis=1)
    found = (shorter >= 0) & (longer < len(minutes))
    shorter, longer = np.where(found, shorter, 0), np.where(found, longer, 0)
    width = np.log(minutes[longer] / minutes[shorter])
    return Brackets(shorter, longer, np.log(asked / minutes[shorter]) / np.where(width > 0, width, np.inf), found)


def between(values: Floats, brackets: Brackets) -> Floats:
    """A straight line on log scales, which keeps both kinds of consistency. NaN where there is no bracket."""
    rows = np.arange(len(values))
    shorter, longer = values[rows, brackets.shorter], values[rows, brackets.longer]
    return np.where(brackets.found, shorter * (longer / shorter) ** brackets.share, np.nan)


def _least_above(logs: Floats, spans: Floats) -> Floats:
    flattest, steepest = _MARGIN * spans, (1 - _MARGIN) * spans
    from_shorter = np.fmax.accumulate(logs - flattest, axis=1) + flattest
    from_longer = np.fmax.accumulate((logs - steepest)[:, ::-1], axis=1)[:, ::-1] + steepest
    return np.fmax(from_shorter, from_longer)
