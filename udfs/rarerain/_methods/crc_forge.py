"""CRC-FORGE as the Bureau of Meteorology's paper outlines it, and with the UK model for Ne the original FORGE."""

import numpy as np

from rarerain._methods.gev_curves import LOCAL_STATION_YEARS, GevMethod
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.forgex import forge
from rarerain._statistics.forgex.pool import standardise
from rarerain._statistics.moments.sampling import anomalies
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import Neighbours, within
from rarerain._statistics.storms import peaks_of
from rarerain._status import Status

# The body of the curve takes its L-CV from the third network.
_GAUGES_FOR_CV = 4 * forge.SMALLEST_NETWORK


class CrcForge(GevMethod):
    """A GEV fitted to the six largest separate storms in networks of about 3, 6, 12, ...

    nearest gauges. Each storm is divided by the mean of its gauge's other years, and plotted on a record as long as the
    sum of the network's yearly Ne, the effective number of independent gauges. The paper gives only an outline, so the
    details are our reading.
    """

    name = "crc_forge"

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings = settings.crc_forge
        self.pool(records, self.settings.min_years)
        means_mm = self.moments[:, 0]
        self._pool, self._scores = standardise(self.records, means_mm), anomalies(self.records.depths_mm)
        peaks, years = peaks_of(self.records, means_mm, forge.STORMS_PER_NETWORK), self.records.lengths[:, None]
        # A great storm inflates its own gauge's mean, so each is set against the mean of the other years.
        self._peaks = peaks._replace(x=np.where(peaks.x < 0, -1.0, peaks.x * (years - 1) / (years - peaks.x)))

    def fit(self, places: Places) -> Fits:
        """Fit the GEV's shape to the storms at each place, holding its L-CV at that of the nearest gauges."""
        fits, curves = self.blank_fits(len(places.vectors)), np.full((len(places.vectors), 3), np.nan)
        fits["search_km"], fits["search_min_years"] = self.settings.radius_km, self.settings.min_years
        for fit, curve, place in zip(fits, curves, places.vectors, strict=True):
            gauges, distances_km = self.in_range(place)
            lengths = self.records.lengths[gauges]
            fit["gauges"], fit["station_years"], fit["radius_km"] = (
                len(gauges),
                lengths.sum(),
                distances_km.max(initial=0),
            )
            if len(gauges) < forge.SMALLEST_NETWORK:
                fit["status"] = Status.TOO_FEW_GAUGES
                continue
            points = self.points(gauges)
            cv = self.ratios[gauges[:_GAUGES_FOR_CV], 0] @ lengths[:_GAUGES_FOR_CV] / lengths[:_GAUGES_FOR_CV].sum()
            curve[:] = forge.fit_shape(points.y, points.x, cv)
            fit["reach"] = points.y[points.network_size == len(gauges)][:3][-1]  # The third highest, as in FORGEX.
        return self.finish(fits, curves, places, LOCAL_STATION_YEARS, self.settings.radius_km)

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return every gauge in range, since the largest network holds them all."""
        return self.in_range(place.vectors[0]).indices

    def growth_weights(self, place: Places, fit: np.void) -> Floats:
        """The number of fitted storms that each gauge gave."""
        gauges = self.points(self.gauges_behind(place, fit)).gauge
        return np.bincount(gauges, minlength=len(self.records.lengths)).astype(np.float64)

    def in_range(self, place: Floats) -> Neighbours:
        """Return the gauges within `radius_km` of a unit vector, nearest first."""
        return within(self.records.locations, place, self.settings.radius_km)

    def points(self, gauges: Ints) -> forge.ForgePoints:
        """Return the storms of each network of these gauges, with their Gumbel variates and standardised depths."""
        return forge.forge_points(
            self._pool, self._peaks, self._scores, gauges, forge.DEPENDENCE.index(self.settings.dependence)
        )
