"""FORGEX, as published by Reed, Faulkner and Stewart (1999)."""

import numpy as np

from rarerain._methods.each_duration import GrowthMethod
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.forgex import curve
from rarerain._statistics.forgex.networks import pooled_sizes
from rarerain._statistics.forgex.pool import standardise
from rarerain._statistics.forgex.spread import empty_spread
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import Neighbours, within
from rarerain._status import Status


class Forgex(GrowthMethod):
    name = "forgex"
    calibrates = False
    parameter_count = curve.PARAMETERS

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings = getattr(settings, self.name)
        self._variant = curve.Variant(self.calibrates or None, self.settings.netmax)
        self.records = records.usable(self.settings.min_years)
        self.pool = standardise(self.records)

    def fit(self, places: Places) -> Fits:
        curves = curve.growth_curves(self.pool, places.vectors, self.settings.radius_km, self._variant)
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
        fits["search_km"], fits["search_min_years"] = self.settings.radius_km, self.settings.min_years
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        return curve.growth_factors(np.ascontiguousarray(parameters), variates)

    def working(self, place: Floats) -> tuple[Neighbours, curve.Working] | None:
        """The gauges in range and every step of the fit, or None where there is no curve."""
        near = within(self.pool.locations, place, self.settings.radius_km)
        sizes = pooled_sizes(self.pool, near.indices)
        if len(sizes) < curve.LEAST_SLICES:
            return None
        return near, curve.growth_curve(
            self.pool, near.indices, sizes, self._variant, (empty_spread(self.pool), empty_spread(self.pool))
        )
