"""The Bureau of Meteorology's joined curve: L-moments for frequent storms, and a rare method scaled to meet them."""

from copy import copy
from dataclasses import replace

import numpy as np

from rarerain._methods.each_duration import GrowthMethod
from rarerain._methods.forgex import Forgex
from rarerain._methods.forgex_local import LocalForgex
from rarerain._methods.interface import Fits
from rarerain._methods.lh_moments import RegionalLhMoments
from rarerain._settings import Settings
from rarerain._settings.methods import FREQUENT_CURVE
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.records import Places, Records
from rarerain._status import ANSWERED, Status

_RARE_METHODS: tuple[type[GrowthMethod], ...] = (RegionalLhMoments, Forgex, LocalForgex)
# A fit's parameters are the anchor's Gumbel variate, the number of the rare method, and those of the two curves.
_ANCHOR, _KIND, _FREQUENT, _RARE = 0, 1, slice(2, 5), 5


class Anchored(GrowthMethod):
    """A frequent curve up to the anchor's return period A, and a rare curve scaled to meet it there.

    Beyond A the growth factor is `frequent(A) * rare(T) / rare(A)`. The index is that of the frequent curve.
    """

    name = "anchored"
    parameter_count = _RARE + max(kind.parameter_count for kind in _RARE_METHODS)

    def __init__(self, records: Records, settings: Settings) -> None:
        self.records = records.usable(3)
        self._anchor = float(variate_of(settings.anchored.anchor_years))
        self._kind = [kind.name for kind in _RARE_METHODS].index(settings.anchored.rare_method)
        self._frequent: GrowthMethod = RegionalLhMoments(records, _for_frequent(settings))
        self._rare = _RARE_METHODS[self._kind](records, settings)

    def fit(self, places: Places) -> Fits:
        """Fit both curves, and keep both sets of parameters. The reach is that of the rare curve."""
        frequent, rare, fits = self._frequent.fit(places), self._rare.fit(places), self.blank_fits(len(places.vectors))
        for name in ("gauges", "station_years", "radius_km"):
            fits[name] = np.maximum(rare[name], frequent[name])
        fits["index_mm"], fits["reach"] = frequent["index_mm"], rare["reach"]
        fits["search_km"] = np.maximum(rare["search_km"], frequent["search_km"])
        fits["search_min_years"] = np.minimum(rare["search_min_years"], frequent["search_min_years"])
        has_frequent = np.isin(frequent["status"], ANSWERED)
        fits["status"] = np.where(
            has_frequent, np.maximum(rare["status"], frequent["status"]), Status.NO_FREQUENT_CURVE
        )
        parameters = fits["parameters"]
        parameters[:, _ANCHOR], parameters[:, _KIND], parameters[:, _FREQUENT] = (
            self._anchor,
            self._kind,
            frequent["parameters"],
        )
        parameters[:, _RARE : _RARE + self._rare.parameter_count] = rare["parameters"]
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        """Return the frequent curve up to the anchor, times the rare curve's growth beyond it."""
        anchors = parameters[:, _ANCHOR].copy()
        factors = RegionalLhMoments.growth_factors(parameters[:, _FREQUENT], np.minimum(variates, anchors))
        for number, kind in enumerate(_RARE_METHODS):
            if len(rows := np.flatnonzero((parameters[:, _KIND] == number) & (variates > anchors))):
                own = parameters[rows, _RARE : _RARE + kind.parameter_count]
                factors[rows] *= kind.growth_factors(own, variates[rows]) / kind.growth_factors(own, anchors[rows])
        return factors

    def gauge_index_mm(self, records: Records) -> Floats:
        """Return the index of the frequent curve, which is each gauge's mean maximum in mm."""
        return self._frequent.gauge_index_mm(records)

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return the gauges behind either curve."""
        return np.flatnonzero(np.isin(self.records.gauge_ids, np.concatenate(self._ids_behind(place))))

    def growth_weights(self, place: Places, fit: np.void) -> Floats:
        """The frequent and the rare curve have half the say each."""
        weights = np.zeros(len(self.records.lengths))
        for part in (self._frequent, self._rare):
            own, is_kept = part.growth_weights(place, fit), np.isin(part.records.gauge_ids, self.records.gauge_ids)
            weights[np.isin(self.records.gauge_ids, part.records.gauge_ids)] += own[is_kept] / own.sum()
        return weights

    def for_resample(self, records: Records, settings: Settings, place: Places) -> GrowthMethod:
        """Return a copy in which each curve is refitted to the resampled years of its own gauges."""
        frequent, rare = (records.of_gauges(np.isin(records.gauge_ids, ids)) for ids in self._ids_behind(place))
        other = copy(self)
        other._frequent = self._frequent.for_resample(frequent, _for_frequent(settings), place)
        other._rare = self._rare.for_resample(rare, settings, place)
        return other

    def _ids_behind(self, place: Places) -> list[Ints]:
        """Neither of the two methods needs its fit to tell."""
        blank = self.blank_fits(1)[0]
        return [part.records.gauge_ids[part.gauges_behind(place, blank)] for part in (self._frequent, self._rare)]


def _for_frequent(settings: Settings) -> Settings:
    return replace(settings, lh_moments=settings.lh_moments.changed(FREQUENT_CURVE))
