"""Depths at several durations, made consistent with each other and interpolated. Rows are places, columns durations."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.compiled import kernel

# Keeps the inequalities true after rounding.
_MARGIN = 1e-9


class Brackets(NamedTuple):
    """For each row, the nearest columns with a depth at or below, and at or above, the duration asked for."""

    shorter: Ints
    longer: Ints
    share: Floats
    """How far the duration lies from the shorter to the longer, on a log scale."""
    found: Flags


def reconcile(depths: Floats, minutes: Ints, weights: Floats) -> Floats:
    """The nearest depths that never fall with duration, and whose intensity never rises. NaN is passed over.

    In logs, no others have a smaller largest weighted change, so the less trusted of two durations gives way.
    Depths that conflict with none stay as they are. For given weights it keeps the order of its inputs, so
    that return periods can be reconciled one at a time and still never cross.
    """
    if len(minutes) == 1:
        return depths
    weights = np.broadcast_to(weights, depths.shape).copy()
    return depths * np.exp(_least_changes(np.ascontiguousarray(np.log(depths)), np.log(minutes), weights))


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


@kernel
def _least_changes(logs: Floats, spans: Floats, weights: Floats) -> Floats:
    """Each duration sets a floor and a ceiling on every other. A depth goes where their hardest pulls balance."""
    changes, floors, ceilings = np.zeros(logs.shape), np.empty(len(spans)), np.empty(len(spans))
    for row, own in enumerate(logs):
        held, weight = np.flatnonzero(~np.isnan(own)), weights[row]
        for i in held:
            conflicts = False
            for j in held:
                flattest, steepest = _MARGIN * (spans[i] - spans[j]), (1 - _MARGIN) * (spans[i] - spans[j])
                floors[j] = own[j] - own[i] + min(flattest, steepest)
                ceilings[j] = own[j] - own[i] + max(flattest, steepest)
                conflicts |= floors[j] > 1e-12 or ceilings[j] < -1e-12
            if conflicts:
                changes[row, i] = -np.inf
                for j in held:
                    balance = np.inf
                    for k in held:
                        balance = min(
                            balance, (weight[j] * floors[j] + weight[k] * ceilings[k]) / (weight[j] + weight[k])
                        )
                    changes[row, i] = max(changes[row, i], balance)
    return changes
