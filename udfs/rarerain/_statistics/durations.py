"""Depths at several durations, made consistent with each other and interpolated. Rows are places, columns durations."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.compiled import kernel

# Keeps the inequalities true after rounding.
_MARGIN = 1e-9

# Depth goes as duration to a power of about 0.2 to 0.7. This near to 0 or 1, a chain begins to bend it...
_BENDS_WITHIN = 0.08
# ...and it never comes nearer than this.
_NEAREST = 0.02

_DEGREE = 3
_STEEPNESS_RANGE = 0.4, 2.0


class Brackets(NamedTuple):
    """For each row, the nearest columns with a depth at or below, and at or above, the duration asked for."""

    shorter: Ints
    longer: Ints
    share: Floats
    """How far the duration lies from the shorter to the longer, on a log scale."""
    found: Flags


def reconcile(depths: Floats, minutes: Ints, weights: Floats) -> Floats:
    """Give the nearest depths that never fall with duration, and whose intensity never rises.

    The depths may be in any one unit, and NaN is passed over. The method is our own.

    In logs, no others have a smaller largest weighted change, so the less trusted of two durations gives way. Depths
    that conflict with none stay as they are. For given weights it keeps the order of its inputs, so that return periods
    can be reconciled one at a time and still never cross.
    """
    if len(minutes) == 1:
        return depths
    weights = np.broadcast_to(weights, depths.shape).copy()
    return depths * np.exp(_least_changes(np.ascontiguousarray(np.log(depths)), np.log(minutes), weights))


def chain(depths: Floats, minutes: Ints) -> Floats:
    """Give depths that rise strictly with duration while their intensity strictly falls.

    The depths may be in any one unit, and NaN is passed over. The method is our own.

    Working outwards from the duration nearest a day, each depth is the last times the ratio of their durations to a
    power. The power is the one that `depths` ask for, but bends smoothly away from 0 and from 1. A larger input never
    gives a smaller output, so return periods cannot cross.
    """
    if len(minutes) == 1:
        return depths
    return np.exp(_chained(np.ascontiguousarray(np.log(depths)), np.log(minutes / 1440)))


def fade_out(depths: Floats, minutes: Ints, presence: Floats) -> Floats:
    """Draw each depth towards the line between its neighbours, on log scales, as its presence falls from 1 to 0.

    A duration whose gauges are going out of range therefore leaves no jump. The method is our own.
    """
    if len(minutes) < 3:
        return depths
    return np.exp(_faded_out(np.ascontiguousarray(np.log(depths)), np.log(minutes), np.ascontiguousarray(presence)))


def fitted_family(two_year: Floats, growth: Floats, reference_growth: Floats, minutes: Ints, weights: Floats) -> Floats:
    """Give depths in mm from one family of curves, ln R = f(ln D) + g(ln D) G, after Faulkner (1999).

    G is the mean log growth factor of all durations, which takes the place of Faulkner's straight line in the Gumbel
    variate. f is a polynomial through the 2-year depths, and g one through `reference_growth`, of a fixed rarity.
    """
    held = ~np.isnan(two_year + reference_growth)
    weights, spans = np.where(held, weights, 0.0), np.log(minutes)

    def mean(values: Floats) -> Floats:
        """Average each row over the durations that it holds, with their weights."""
        return (weights * np.where(held, values, 0.0)).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)

    def smoothed(values: Floats) -> Floats:
        """Replace each row by its weighted least-squares cubic in the log of the duration."""
        offsets, roots = np.where(held, spans - mean(spans), 0.0), np.sqrt(weights)
        powers = offsets[:, :, None] ** np.arange(_DEGREE + 1) * roots[:, :, None]
        fitted = np.einsum("pdk,pke,pe->pd", powers, np.linalg.pinv(powers, 1e-9), np.where(held, values, 0.0) * roots)
        return fitted / np.where(held, roots, np.nan)

    with np.errstate(invalid="ignore", divide="ignore"):
        reference = np.log(reference_growth)
        steepness = np.clip(smoothed(reference) / mean(reference), *_STEEPNESS_RANGE)
        return chain(np.exp(smoothed(np.log(two_year)) + steepness * mean(np.log(growth))), minutes)


def bracket(held: Flags, minutes: Ints, asked: Floats) -> Brackets:
    """Find the held durations on each side of the one that each row asks for. All durations are in minutes."""
    columns = np.arange(len(minutes))
    shorter = np.where(held & (minutes <= asked[:, None]), columns, -1).max(axis=1)
    longer = np.where(held & (minutes >= asked[:, None]), columns, len(minutes)).min(axis=1)
    found = (shorter >= 0) & (longer < len(minutes))
    shorter, longer = np.where(found, shorter, 0), np.where(found, longer, 0)
    width = np.log(minutes[longer] / minutes[shorter])
    return Brackets(shorter, longer, np.log(asked / minutes[shorter]) / np.where(width > 0, width, np.inf), found)


def between(values: Floats, brackets: Brackets) -> Floats:
    """Interpolate between the bracketing durations on log scales, which keeps both kinds of consistency.

    With a and b the shorter and longer values and s the share, the result is a (b / a)^s. It is NaN with no bracket.
    """
    rows = np.arange(len(values))
    shorter, longer = values[rows, brackets.shorter], values[rows, brackets.longer]
    return np.where(brackets.found, shorter * (longer / shorter) ** brackets.share, np.nan)


@kernel
def _least_changes(logs: Floats, spans: Floats, weights: Floats) -> Floats:
    """Give the changes to the log depths that `reconcile` makes. `spans` are the logs of the durations.

    Each duration sets a floor and a ceiling on every other. A depth goes where their hardest pulls balance.
    """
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


@kernel
def _faded_out(logs: Floats, spans: Floats, presence: Floats) -> Floats:
    """Give the mean log depths if each duration were there with the chance of its presence over the greatest."""
    result = logs.copy()
    for row, own in enumerate(logs):
        chances = np.where(np.isnan(own), 0.0, presence[row])
        chances /= max(chances.max(), 1e-300)
        for column in range(1, len(spans) - 1):
            none_below = 1 - chances[column]
            for low in range(column - 1, -1, -1):
                none_above = 1.0
                for high in range(column + 1, len(spans)):
                    chance = none_below * chances[low] * none_above * chances[high]
                    if chance > 0:
                        share = (spans[column] - spans[low]) / (spans[high] - spans[low])
                        result[row, column] += chance * (own[low] + share * (own[high] - own[low]) - own[column])
                    none_above *= 1 - chances[high]
                none_below *= 1 - chances[low]
    return result


@kernel
def _chained(logs: Floats, spans: Floats) -> Floats:
    """Give the log depths of `chain`. `spans` are the logs of the durations in days."""
    chained = logs.copy()
    for own in chained:
        first = -1
        for column in range(len(spans)):
            if not np.isnan(own[column]) and (first < 0 or abs(spans[column]) < abs(spans[first])):
                first = column
        for step, end in ((1, len(spans)), (-1, -1)):
            last = first
            for column in range(first + step, end, step):
                if not np.isnan(own[column]):
                    width = spans[column] - spans[last]
                    own[column], last = own[last] + width * _bent((own[column] - own[last]) / width), column
    return chained


@kernel
def _bent(power: float) -> float:
    """Leave a power between 0.08 and 0.92 as it is, and bend any other so that it stays between 0.02 and 0.98."""
    room, beyond = _BENDS_WITHIN - _NEAREST, _BENDS_WITHIN - min(power, 1 - power)
    if beyond <= 0:
        return power
    from_end = _NEAREST + room / (1 + beyond / room)
    return from_end if power < 0.5 else 1 - from_end
