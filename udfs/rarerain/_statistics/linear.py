"""Solvers for the small positive definite systems inside kernels, where LAPACK's overhead would dominate."""

import math

import numpy as np

from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.compiled import kernel, outline_kernel, vector_kernel

# A slope smaller than this share of its diagonal element is rounding, and must not free an element again.
_SLOPE_TOLERANCE = 1e-9


@kernel
def cholesky(matrix: Floats) -> Floats:
    """The lower factor L of a positive definite matrix A = LL', of which only the lower triangle is read."""
    size = len(matrix)
    lower = np.zeros((size, size))
    for row in range(size):
        for column in range(row + 1):
            rest = matrix[row, column]
            for k in range(column):
                rest -= lower[row, k] * lower[column, k]
            lower[row, column] = math.sqrt(rest) if row == column else rest / lower[column, column]
    return lower


@kernel
def solve_factored(lower: Floats, right: Floats) -> Floats:
    """Solve A x = right, given the Cholesky factor L of A: forwards through L, then backwards through L'."""
    size = len(right)
    solution = right.copy()
    for row in range(size):
        for k in range(row):
            solution[row] -= lower[row, k] * solution[k]
        solution[row] /= lower[row, row]
    for row in range(size - 1, -1, -1):
        solution[row] /= lower[row, row]
        for k in range(row):
            solution[k] -= lower[row, k] * solution[row]
    return solution


@vector_kernel
def dot(left: Floats, right: Floats) -> float:
    """The sum of the products of two vectors' elements."""
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def solve_bounded(matrix: Floats, right: Floats, floor: float) -> Floats:
    """Minimise x'Ax / 2 - right'x with no element below `floor`.

    Murty's rule, to hold or free the first element that breaks an optimality condition, always ends.
    """
    held = np.zeros(len(right), np.bool_)
    while True:
        system, target = matrix.copy(), right.copy()
        _hold_at_floor(system, target, held, floor)
        solution = solve_factored(cholesky(system), target)
        element = _first_misplaced(matrix, right, solution, held, floor)
        if element == len(held):
            return solution
        held[element] = not held[element]


@outline_kernel
def _hold_at_floor(system: Floats, target: Floats, held: Flags, floor: float) -> None:
    """Make each held element's equation say that it equals `floor`, and move its terms to the right of the others."""
    for element in range(len(held)):
        if held[element]:
            for other in range(len(held)):
                if not held[other]:
                    target[other] -= system[other, element] * floor
                system[element, other] = system[other, element] = 0.0
            system[element, element], target[element] = 1.0, floor


@vector_kernel
def _first_misplaced(matrix: Floats, right: Floats, solution: Floats, held: Flags, floor: float) -> int:
    """The first element that is free but below the floor, or held but better higher. With none, the number of them."""
    for element in range(len(held)):
        if held[element]:
            slope = dot(matrix[element], solution) - right[element]
            if slope < -_SLOPE_TOLERANCE * matrix[element, element]:
                return element
        elif solution[element] < floor:
            return element
    return len(held)
