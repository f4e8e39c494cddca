"""Areal rainfall from the gauges that reported, by block kriging, Thiessen polygons or the plain mean."""

import numpy as np
from scipy.spatial.distance import cdist

from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.spatial.kriging import factor_system, kriging_weights
from rarerain._statistics.spatial.variogram import fit_line

_MEAN_DISTANCE_IN_A_SQUARE = 0.5214


class ArealRain:
    """The rain over a catchment, from its gauges' readings (Witter 1984, section 3.2).

    `depths` is in mm, with a row for each time and a column for each gauge, and NaN where it did not report.
    """

    def __init__(self, outline: Outline, gauges_km: Floats, depths: Floats) -> None:
        """Measure the mean distances to and within the catchment, and fit a linear variogram to the readings."""
        self.outline, self.gauges_km, self.depths, self.between_km = (
            outline,
            gauges_km,
            depths,
            cdist(gauges_km, gauges_km),
        )
        points, shares = outline.sample_cells
        within = cdist(points, points) + np.diag(_MEAN_DISTANCE_IN_A_SQUARE * np.sqrt(shares * outline.area_km2))
        chances, edges = np.histogram(within, 200, weights=np.outer(shares, shares))
        self.inner_distances = (edges[:-1] + edges[1:]) / 2, chances
        """How far apart two random points of the area lie, and how often."""
        self._to_area_km, self._within_km = cdist(gauges_km, points) @ shares, shares @ within @ shares
        self.inside = outline.distances_km(gauges_km) == 0
        self._reported = ~np.isnan(depths)
        self._spread = self._variance_between_gauges()
        self.nugget, self.slope = self._linear_variogram()

    def weights(self, reporting: Flags, weighting: str) -> tuple[Floats, float]:
        """Give the reporting gauges' weights, and the error variance for each unit of variance between them.

        `weighting` is "kriging" (Witter 1984, equation 3.17), "thiessen" or "mean". The variance is equation 3.20.
        """
        count = int(reporting.sum())
        between, to_area = (
            self.slope * self.between_km[np.ix_(reporting, reporting)],
            self.slope * self._to_area_km[reporting],
        )
        if weighting == "kriging":
            system = factor_system(between, np.full(count, self.nugget), np.ones((1, count)))
            weights = kriging_weights(system, to_area, np.ones(1), self.slope * self._within_km)[0]
        elif weighting == "thiessen":
            weights = self.outline.thiessen_weights(self.gauges_km[reporting])
        else:
            weights = np.full(count, 1 / count)
        # Equation 3.20, with the weights that its sums lack in print.
        variance = 2 * weights @ to_area - weights @ between @ weights - self.slope * self._within_km
        among_gauges = self.nugget + between.sum() / (count * (count - 1)) if count > 1 else 0
        return weights, max(variance + self.nugget * weights @ weights, 0) / (among_gauges or np.nan)

    def series(self, weighting: str, min_gauges: int) -> tuple[Floats, Floats]:
        """Give each time's areal depth in mm and its error variance in mm2, or NaN where too few gauges reported."""
        found = np.full((2, len(self.depths)), np.nan)
        packed = np.ascontiguousarray(np.packbits(self._reported, axis=1))
        pattern_of = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_inverse=True)[1]
        order = np.argsort(pattern_of, kind="stable")
        for times in np.split(order, np.flatnonzero(np.diff(pattern_of[order])) + 1):
            if (reporting := self._reported[times[0]]).sum() >= min_gauges:
                weights, variance = self.weights(reporting, weighting)
                found[:, times] = (
                    np.maximum(self.depths[times][:, reporting] @ weights, 0),
                    variance * self._spread[times],
                )
        return found[0], found[1]

    def _variance_between_gauges(self) -> Floats:
        """Give the sample variance of each time's readings, in mm2."""
        counts = self._reported.sum(axis=1)
        means = np.nansum(self.depths, axis=1) / np.maximum(counts, 1)
        return np.nansum((self.depths - means[:, None]) ** 2, axis=1) / np.maximum(counts - 1, 1)

    def _linear_variogram(self) -> tuple[float, float]:
        """Give the nugget, and the slope for each km, for a variance of 1 between gauges (equation 2.26a).

        Times count by their own variance, so heavy rain decides it.
        """
        depths, reported = np.nan_to_num(self.depths), self._reported.astype(float)
        squares, spread = (depths**2).T @ reported, (reported.T * self._spread) @ reported
        pairs = np.tril(spread, -1) > 1e-9
        if pairs.sum() < 3:
            return 0.0, 1.0
        semivariances = ((squares + squares.T) / 2 - depths.T @ depths)[pairs] / spread[pairs]
        apart_km = self.between_km[pairs]
        # Real variograms bend over, so a line through all lags would invent a nugget. Short lags decide it.
        nugget, slope, _ = fit_line(
            apart_km, semivariances, spread[pairs] / (apart_km + apart_km.max() / 20 + 1e-3) ** 3
        )
        return (nugget, slope) if nugget + slope > 0 else (0.0, 1.0)
