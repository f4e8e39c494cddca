"""FORGEX, as published by Reed, Faulkner and Stewart (1999)."""

import math

import numpy as np

from rarerain._methods.each_duration import GrowthMethod
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.forgex import curve
from rarerain._statistics.forgex.networks import pooled_sizes
from rarerain._statistics.forgex.pool import standardise
from rarerain._statistics.forgex.selection import Selection, groups_at, selected
from rarerain._statistics.forgex.spread import empty_spread
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import Neighbours, within
from rarerain._status import Status


class Forgex(GrowthMethod):
    """The focused rainfall growth extension: near gauges for common storms, and wider networks for rarer ones.

    Maxima are divided by their gauge's median (equation 1) and plotted at Gringorten positions (equations 2 and 3).
    Each network's yearly largest value is moved to a rarer position by the network's effective number of independent
    gauges, Ne (equation 6). Straight segments on the Gumbel scale (equation 4) are fitted to both kinds of point by
    penalised least squares (function 5).
    """

    name = "forgex"
    calibrates = False
    parameter_count = curve.PARAMETERS

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings = getattr(settings, self.name)
        self._variant = curve.Variant(self.calibrates or None, self.settings.netmax)
        self.records = records.usable(self.settings.min_years)
        self.pool = standardise(self.records)

    def for_resample(self, records: Records, settings: Settings, place: Places) -> GrowthMethod:
        """Return the method on resampled years, with no grouping by descriptor.

        Its gauges are those of the place's own group already.
        """
        return type(self)(records, self._with(settings, min_years=3, alike_in=""))

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return the gauges of the largest network, nearest first."""
        return self._gauges_round(place).indices

    def growth_weights(self, place: Places, fit: np.void) -> Floats:
        """The number of fitted points that each gauge gave. Least squares weighs the points alike."""
        found = self.working(place)
        assert found, "there is a curve"
        return np.bincount(self.gauges_of_points(*found), minlength=len(self.records.lengths)).astype(np.float64)

    def gauges_of_points(self, near: Neighbours, working: curve.Working) -> Ints:
        """Return the gauge of each fitted point, as a row of `records`.

        A netmax point belongs to the gauge that had its network's largest value in that year.
        """
        points = working.points
        gauges = points.gauge.copy()
        for row in np.flatnonzero(gauges < 0):
            members = near.indices[: working.networks[points.network[row] - 1].size]
            gauges[row] = members[self.pool.by_year[members, points.rank_or_year[row]].argmax()]
        return gauges

    def fit(self, places: Places) -> Fits:
        """Fit the segments at each place. The reach is the third highest netmax position of the largest network."""
        curves = curve.growth_curves(
            self.pool, places.vectors, self.settings.radius_km, self._variant, self._selection(places)
        )
        fits = self.blank_fits(len(places.vectors))
        fits["status"] = np.select(
            [curves.gauges == 0, curves.parameters[:, 0] == 0],
            [Status.NO_GAUGES, Status.TOO_FEW_POINTS],
            Status.OK,
        )
        fits["parameters"] = curves.parameters
        fits["lowest"], fits["reach"] = MEDIAN_VARIATE - 1, curves.parameters[:, 1]
        fits["gauges"], fits["station_years"], fits["radius_km"] = (
            curves.gauges,
            curves.station_years,
            curves.radius_km,
        )
        fits["search_km"], fits["search_min_years"] = (
            self.settings.radius_km * math.sqrt(self.settings.elongation),
            self.settings.min_years,
        )
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        """Return the depth over the median by equation 4, with the first and last segments extended."""
        return curve.growth_factors(np.ascontiguousarray(parameters), variates)

    def working(self, place: Places) -> tuple[Neighbours, curve.Working] | None:
        """The gauges in range and every step of the fit, or None where there is no curve."""
        near = self._gauges_round(place)
        sizes = pooled_sizes(self.pool, near.indices)
        if len(sizes) < curve.LEAST_SLICES:
            return None
        return near, curve.growth_curve(
            self.pool, near.indices, sizes, self._variant, (empty_spread(self.pool), empty_spread(self.pool))
        )

    def _gauges_round(self, place: Places) -> Neighbours:
        searched, selection = (self.pool.locations, place.vectors[0], self.settings.radius_km), self._selection(place)
        return selected(*searched, selection, 0) if selection else within(*searched)

    def _selection(self, places: Places) -> Selection | None:
        settings, name = self.settings, self.settings.alike_in
        if settings.elongation == 1 and not name:
            return None
        of_gauges, of_places = np.zeros(len(self.records.lengths)), np.zeros(len(places.vectors))
        if name:
            of_gauges = self.records.descriptors.get(name, np.nan * of_gauges)
            of_places = groups_at(places, name, self.records, settings.radius_km)
        return Selection(settings.elongation, math.radians(settings.orientation_degrees), of_gauges, of_places)
