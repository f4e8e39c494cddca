"""The storm's edge: no rain falls outside the isohyet of 3 inches, or of another depth.

That is assumption 1 of Wilson and Foufoula-Georgiou (1990), whose equations are cited here.
"""

import numpy as np

from rarerain._statistics.arrays import Floats

_STORMS_AT_A_TIME = 4096


class Edged:
    """Storms over the points of a catchment. As the centre depth rises, one point after another comes inside the edge.

    With f the depth at a point for a centre depth of 1, that point joins at a centre depth of edge / f.
    """

    def __init__(self, edge_mm: float, points_km: Floats, shares: Floats, centres_km: Floats, shapes: Floats) -> None:
        """Rank the points under each storm, and find the centre depth at which each comes inside the edge.

        `shapes` has a row each for ln k, n, the elongation and the bearing in radians.
        """
        self._joins_at_mm, self._means = np.empty((2, len(centres_km), len(shares)), np.float32)
        for first in range(0, len(centres_km), _STORMS_AT_A_TIME):
            some = slice(first, first + _STORMS_AT_A_TIME)
            depths = _unit_depths(points_km, centres_km[some], shapes[:, some])
            wettest_first = np.argsort(-depths, axis=1)
            depths = np.take_along_axis(depths, wettest_first, axis=1)
            self._joins_at_mm[some] = edge_mm / np.maximum(depths, 1e-12)
            self._means[some] = np.maximum(np.cumsum(depths * shares[wettest_first], axis=1), 1e-12)
        self._mean_on_joining_mm = self._joins_at_mm * self._means

    def centre_depths_mm(self, mean_mm: float) -> Floats:
        """Give the least centre depth with which each storm brings that mean depth to the catchment."""
        storms, last = np.arange(len(self._means)), self._means.shape[1] - 1
        inside = np.count_nonzero(self._mean_on_joining_mm < mean_mm, axis=1)
        by_growing = np.where(inside > 0, mean_mm / self._means[storms, inside - 1].astype(float), np.inf)
        by_joining = np.where(inside <= last, self._joins_at_mm[storms, np.minimum(inside, last)], np.inf)
        return np.minimum(by_growing, by_joining)


def _unit_depths(points_km: Floats, centres_km: Floats, shapes: Floats) -> Floats:
    """Give the depths at the points for a centre depth of 1, with a row for each storm (equations 9 and 10).

    The depth is exp(-x) (1 - n x), but not below zero, where x = k A^n and A is the area in km2 of the ellipse through
    the point. The printed equations are garbled, so this is our reading: the derivative by A of A times equation 8.
    """
    log_k, n, elongation, bearing = shapes[:, :, None]
    x, y = points_km.T[:, None, :] - centres_km.T[:, :, None]
    along, across = x * np.sin(bearing) + y * np.cos(bearing), x * np.cos(bearing) - y * np.sin(bearing)
    decay = np.exp(log_k) * (np.pi * (along**2 / elongation + across**2 * elongation)) ** n
    return np.exp(-decay) * np.maximum(1 - n * decay, 0)
