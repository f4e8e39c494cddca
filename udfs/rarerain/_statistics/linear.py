"""Solvers for the small positive definite systems inside kernels, where LAPACK's overhead would dominate."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel, vector_kernel


@kernel
def cholesky(matrix: Floats) -> Floats:
    """The lower factor of a positive definite matrix, of which only the lower triangle is read."""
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
    """Solve A x = right, given the Cholesky factor of A."""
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
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def solve_bounded(matrix: Floats, right: Floats, floor: float) -> Floats:
    """Minimise x'Ax / 2 - right'x with no element below `floor`.

    Murty's rule, to hold or free the first element that breaks an optimality condition, always ends.
    """
    size = len(right)
    held = np.zeros(size, np.bool_)
    while True:
        system, target = matrix.copy(), right.copy()
        for i in range(size):
            if held[i]:
                for j in range(size):
                    if not held[j]:
                        target[j] -= matrix[j, i] * floor
                    system[i, j] = system[j, i] = 0.0
                system[i, i], target[i] = 1.0, floor
        solution = solve_factored(cholesky(system), target)
        for i in range(size):
            pulled_upwards = dot(matrix[i], solution) - right[i] < -1e-9 * matrix[i, i]
            if pulled_upwards if held[i] else solution[i] < floor:
                held[i] = not held[i]
                break
        else:
            return solution
