"""The Bureau of Meteorology's whole chain: regional LH-moments, regressed on descriptors round each gauge."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from rarerain._methods.gev_curves import GevMethod
from rarerain._methods.index import neighbourhood
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.blas import one_blas_thread
from rarerain._statistics.descriptors import Described, describe
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.moments.region import region_of_influence
from rarerain._statistics.moments.regression import Regression, independent_columns, regress
from rarerain._statistics.moments.sampling import anomalies, ratio_correlations, unit_variances
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.fading import FADES_FROM, faded
from rarerain._statistics.spatial.local import pair_distances_km
from rarerain._statistics.spatial.sphere import HALF_CIRCUMFERENCE_KM, Neighbours, farthest_km, nearest, within
from rarerain._status import Status

_USUAL_DESCRIPTORS = ("mean_annual_mm", "elevation_m")
_GAUGES_INTERPOLATED = 4


class AtGauge(NamedTuple):
    """The regression round one gauge, or the reason why there is none."""

    status: Status
    regression: Regression | None
    gauges: Ints
    """All whose records it rests on."""
    search_km: float


class AtPlace(NamedTuple):
    """The gauges whose regressions are blended, and their weights."""

    status: Status
    weights: dict[int, float]
    gauges: Ints
    search_km: float
    nearest_km: float = np.inf


class LhRegression(GevMethod):
    """A GEV whose LH-CV and LH-skewness are predicted from descriptors, such as mean annual rainfall.

    Round each gauge, its neighbours' regional ratios are regressed on the descriptors by Bayesian generalised least
    squares. A place blends the regressions of its four nearest gauges. The Bureau's paper gives only an outline, so the
    details are our reading.
    """

    name = "lh_regression"

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings, self.eta = settings.lh_regression, settings.lh_regression.eta
        self.names, self._neighbourhood = self.settings.descriptors or _USUAL_DESCRIPTORS, neighbourhood(settings)
        self.pool(records, self.settings.min_years)
        self._scores, self._described = anomalies(self.records.depths_mm), self.describe(self.records.places)
        self._region_of, self._at_gauge = cache(self._find_region), cache(self._regress_at)
        self._gauges_of = cache(self._all_gauges_of)

    def describe(self, places: Places) -> Described:
        """Return the places' descriptors, a column for each, kriged from the gauges where they are not known."""
        values, kriged, search_km = zip(
            *(describe(name, places, self.records, self._neighbourhood) for name in self.names), strict=True
        )
        return Described(np.column_stack(values), np.column_stack(kriged), np.max(search_km, axis=0))

    def for_resample(self, records: Records, settings: Settings, place: Places) -> "LhRegression":
        """Return the method on resampled years, with regions small enough for those years to fill."""
        # A resample holds a few more or fewer years than the regions that its gauges were chosen to fill.
        most = int(records.lengths.sum() * 0.8)
        return type(self)(
            records, self._with(settings, min_years=3, station_years=min(self.settings.station_years, most))
        )

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return all gauges out to the farthest that any of the blended regressions rests on."""
        return within(self.records.locations, place.vectors[0], fit["radius_km"]).indices

    @one_blas_thread()
    def fit(self, places: Places) -> Fits:
        """Predict both ratios at each place from its descriptors, and fit the GEV that has them."""
        fits, ratios = self.blank_fits(len(places.vectors)), np.zeros((len(places.vectors), 2))
        described, shares = self.describe(places), defaultdict[int, dict[int, float]](dict)
        fits["search_min_years"], nearest_km = self.settings.min_years, np.zeros(len(fits))
        for row, (fit, place) in enumerate(zip(fits, places.vectors, strict=True)):
            found = self.at_place(place, described.values[row])
            fit["status"], fit["search_km"] = found.status, max(found.search_km, described.search_km[row])
            if found.status == Status.OK:
                nearest_km[row] = found.nearest_km
                for gauge, weight in found.weights.items():
                    shares[gauge][row] = weight
                fit["gauges"], fit["station_years"] = len(found.gauges), self.records.lengths[found.gauges].sum()
                fit["radius_km"] = farthest_km(self.records.locations, found.gauges, place)
        for gauge, share in sorted(shares.items()):
            rows, weights = list(share), np.array(list(share.values()))
            ratios[rows] += weights[:, None] * self.regression_at(gauge).ratios_at(described.values[rows])
        ratios[fits["status"] != Status.OK] = np.nan
        fits["reach"] = np.minimum(self.independent_reach(fits), variate_of(self.settings.station_years))
        curves = self.curves_from(*ratios.T)
        # The blend of regressions is smooth, until the place is so far from the gauges that its descriptors run out.
        radius_km = self._neighbourhood.radius_km
        steady = faded(nearest_km, radius_km / 2, FADES_FROM * radius_km)
        return self.finish(fits, curves, places, self.settings.station_years, HALF_CIRCUMFERENCE_KM, steady)

    def at_place(self, place: Floats, descriptors: Floats) -> AtPlace:
        """Coefficients are interpolated by Shepard's weights, which fall smoothly to zero at the next gauge out."""
        if self.records.lengths.sum() < self.settings.station_years:
            return AtPlace(Status.REGRESSION_RECORDS_TOO_SHORT, {}, np.zeros(0, np.int64), np.inf)
        near, distances_km = nearest(self.records.locations, place, _GAUGES_INTERPOLATED + 1, np.inf)
        gauges = near[:_GAUGES_INTERPOLATED].tolist()
        fitted = [self._at_gauge(gauge) for gauge in gauges]
        weights = (1 / (distances_km[:_GAUGES_INTERPOLATED] + 1) - 1 / (distances_km[-1] + 1.001)) ** 2
        status = max(one.status for one in fitted)
        if status == Status.OK and self.settings.descriptors and np.isnan(descriptors).any():
            status = Status.NO_DESCRIPTOR
        return AtPlace(
            status,
            dict(zip(gauges, (weights / weights.sum()).tolist(), strict=True)),
            self._gauges_of(frozenset(gauges)),
            distances_km[-1] + max(one.search_km for one in fitted) + 1e-3,
            distances_km[0],
        )

    def regression_at(self, gauge: int) -> Regression:
        """Return the regression round a gauge that is known to have one. Each is fitted only once."""
        regression = self._at_gauge(gauge).regression
        assert regression
        return regression

    def _all_gauges_of(self, blended: frozenset[int]) -> Ints:
        return np.unique(np.concatenate([self._at_gauge(gauge).gauges for gauge in blended]))

    def _find_region(self, gauge: int) -> Neighbours:
        locations = self.records.locations
        return region_of_influence(
            locations, self.records.lengths, locations.vectors[gauge], self.settings.station_years
        )

    def _regress_at(self, gauge: int) -> AtGauge:
        records = self.records
        members, members_km = nearest(
            records.locations, records.locations.vectors[gauge], self.settings.regression_gauges, np.inf
        )
        regions = [self._region_of(member) for member in members.tolist()]
        gauges, columns = np.unique(np.concatenate([region.indices for region in regions]), return_inverse=True)
        search_km = (
            members_km[-1]
            + max(region.distances_km[-1] for region in regions)
            + self._described.search_km[gauges].max()
        )
        search_km = search_km if len(members) == self.settings.regression_gauges else np.inf

        descriptors, lengths = self._described.values[gauges], records.lengths[gauges]
        used = independent_columns(descriptors)
        if self.settings.descriptors and not used.all():
            return AtGauge(
                Status.NO_DESCRIPTOR if np.isnan(descriptors).any() else Status.COLLINEAR, None, gauges, search_km
            )

        weights = np.zeros((len(members), len(gauges)))
        weights[np.repeat(np.arange(len(members)), [len(region.indices) for region in regions]), columns] = lengths[
            columns
        ]
        weights /= weights.sum(axis=1, keepdims=True)
        ratios = self.ratios[gauges, :2]
        [own_curve] = self.curves_from(*(weights[:1] @ ratios).T)
        if np.isnan(own_curve).any():
            return AtGauge(Status.NO_FIT, None, gauges, search_km)
        between_km = pair_distances_km(records.locations, gauges)
        shared = ratio_correlations(records.depths_mm[gauges], self._scores[gauges], between_km + between_km.T, lengths)
        regression = regress(
            weights, ratios, descriptors, used, shared * unit_variances(own_curve, self.eta)[:, None, None]
        )
        return AtGauge(Status.OK if regression else Status.TOO_FEW_GAUGES, regression, gauges, search_km)
