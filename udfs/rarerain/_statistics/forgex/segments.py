"""The growth curve: straight segments on the Gumbel scale (equation 4), and their fit (function 5)."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import inline_kernel, kernel, outline_kernel, vector_kernel
from rarerain._statistics.forgex.pool import MAX_SEGMENTS
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.linear import solve_bounded

SMOOTHING = 0.05
LEAST_GRADIENT = 0.01

# The paper's limits on the width of a segment beyond the unit slices, in units of y.
_NARROWEST, _WIDEST = 1.0, 2.0


@kernel
def segment_starts(unit_slices: int, reach: float) -> Floats:
    """y at the left end of each segment: P unit slices, then equal parts of the span from there to y = `reach`."""
    end_of_slices = MEDIAN_VARIATE + unit_slices - 1
    span = reach - end_of_slices
    upper_segments = min(math.ceil(span / _WIDEST), MAX_SEGMENTS - unit_slices) if span >= _NARROWEST else 0
    starts = np.empty(unit_slices + upper_segments)
    for segment in range(unit_slices):
        starts[segment] = MEDIAN_VARIATE + (segment - 1)
    for segment in range(upper_segments):
        starts[unit_slices + segment] = end_of_slices + span * segment / upper_segments
    return starts


@kernel
def growth_factor(y: float, starts: Floats, gradients: Floats) -> float:
    """x at the variate y by equation 4, with the first and last segments extended.

    The paper misprints the equation's third line, which needs a3 (y - y2).
    """
    growth = 1.0
    for segment in range(len(starts)):
        growth += gradients[segment] * _run_in_segment(y, starts, segment)
    return growth


@outline_kernel
def fit_gradients(y: Floats, x: Floats, starts: Floats) -> Floats:
    """The gradients, in x for each unit of y, that minimise function 5. None may be below 0.01 (our reading)."""
    matrix, right_side = _normal_equations(y, x, starts)
    _penalise_bends(matrix, SMOOTHING * len(y) / (len(starts) - 1))
    return solve_bounded(matrix, right_side, LEAST_GRADIENT)


@kernel
def _normal_equations(y: Floats, x: Floats, starts: Floats) -> tuple[Floats, Floats]:
    """Least squares for the first sum of function 5. By equation 4, x - 1 is the sum of each gradient times its run."""
    segments = len(starts)
    matrix, right_side, runs = np.zeros((segments, segments)), np.zeros(segments), np.empty(segments)
    for point in range(len(y)):
        for segment in range(segments):
            runs[segment] = _run_in_segment(y[point], starts, segment)
        for row in range(segments):
            right_side[row] += runs[row] * (x[point] - 1)
            for column in range(segments):
                matrix[row, column] += runs[row] * runs[column]
    return matrix, right_side


@vector_kernel
def _penalise_bends(matrix: Floats, weight: float) -> None:
    """Add function 5's second sum to the normal equations: `weight` times each squared change of gradient."""
    for segment in range(1, len(matrix)):
        matrix[segment, segment] += weight
        matrix[segment - 1, segment - 1] += weight
        matrix[segment, segment - 1] -= weight
        matrix[segment - 1, segment] -= weight


@inline_kernel
def _run_in_segment(y: float, starts: Floats, segment: int) -> float:
    """How much of the way from the median's variate to y lies in a segment. It is negative left of the median."""
    if segment == 0:
        return min(y - MEDIAN_VARIATE, 0.0)
    end = starts[segment + 1] if segment + 1 < len(starts) else np.inf
    return max(min(y, end) - starts[segment], 0.0)
