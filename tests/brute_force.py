"""Storm transposition by plain simulation of years and storms. It shares no code with the product."""

import numba
import numpy as np
from scipy.stats import genpareto


@numba.njit
def mean_depths(points, east, north, centre, log_k, n, elongation, bearing, least, edge=0.0):
    """Each storm's mean depth over the points, or 0 if it cannot reach `least`. Units are the caller's."""
    depths, radius = np.zeros(len(n)), np.sqrt((points**2).sum(axis=1)).max()
    for s in range(len(n)):
        if centre[s] < least or n[s] <= 0:
            continue
        nearest = np.pi * max(np.hypot(east[s], north[s]) - radius, 0.0) ** 2 / elongation[s]
        if centre[s] * np.exp(-np.exp(log_k[s]) * nearest ** n[s]) < least:
            continue
        for x, y in points:
            along = (x - east[s]) * np.sin(bearing[s]) + (y - north[s]) * np.cos(bearing[s])
            across = (x - east[s]) * np.cos(bearing[s]) - (y - north[s]) * np.sin(bearing[s])
            xi = np.exp(log_k[s]) * (np.pi * (along**2 / elongation[s] + across**2 * elongation[s])) ** n[s]
            depth = centre[s] * np.exp(-xi) * (1 - n[s] * xi)
            depths[s] += depth * (depth >= edge) / len(points)
    return depths


def midwest_years(years, inches, random, edge=0.0, pareto_shape=0):
    """How many years pass each depth over 100 square miles at 38.5 N, 92.5 W, in the paper's own units."""
    lattice = np.reshape(np.meshgrid(*[np.linspace(-5.64, 5.64, 20)] * 2), (2, -1)).T
    points, year = (
        lattice[np.hypot(*lattice.T) <= np.sqrt(100 / np.pi)],
        np.repeat(np.arange(years), random.poisson(1.07, years)),
    )
    first, second, x, y = random.standard_normal((4, len(year)))
    north = 161 + 297 * np.abs(y) - 69 * 3.5
    east = 589 + 150 * x - 69.17 * np.cos(np.radians(38.5 + north / 69)) * 12.5
    log_k, n = -5.437 + 1.335 * first, 0.597 + 0.147 * (-0.917 * first + np.sqrt(1 - 0.917**2) * second)
    centre, bearing = 8 + random.exponential(2.38, len(year)), random.uniform(0, np.pi, len(year))
    if pareto_shape:
        centre = genpareto.rvs(-pareto_shape, 8, 2.38 * (1 + pareto_shape), len(year), random_state=random)
    depths = mean_depths(
        points, east, north, centre, log_k, n, np.full(len(year), 2.0), bearing, float(min(inches)), edge
    )
    return np.array([len(np.unique(year[depths >= depth])) for depth in inches])
