"""Our own model of all durations: a GEV whose index, spread and skewness change smoothly in space and duration."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rarerain._methods.index import add_index, neighbourhood
from rarerain._methods.interface import Fits, Method, blank_fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import MEDIAN_VARIATE, variate_of
from rarerain._statistics.index import Guide, IndexField
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.records import Places, Records
from rarerain._statistics.smooth.gauges import SHARING_KM, gauge_levels, gauge_ratios
from rarerain._statistics.smooth.rings import EDGES_KM, Rings, parts_of_rings, pool_in_rings
from rarerain._statistics.smooth.shape import Belief, filter_inwards, ring_gains, share_between_durations
from rarerain._statistics.spatial.fading import FADES_FROM, faded
from rarerain._statistics.spatial.local import MARGIN_KM
from rarerain._statistics.spatial.sphere import nearest_km
from rarerain._status import Status

# A fit's parameters are the GEV's three, then the `Belief` that they come from, then the variance of the log index.
_GEV, _BELIEF, _INDEX_VARIANCE, _PARAMETER_COUNT = slice(0, 3), slice(3, 8), 8, 9

_OWN_KM = 1.5
_SKEW_RANGE = 0.0, 0.55
_NEAREST_GAUGES = 4


class Smooth(Method):
    """Rarerain's own method, which fits all durations together and needs the least data.

    L-CV and L-skewness start from what is usual elsewhere. Rings of gauges then correct them, from the farthest ring
    inwards, and neighbouring durations share what they show. The index of each duration is kriged with that of the
    duration nearest to a day as a guide.
    """

    is_consistent = True

    def __init__(self, records: Mapping[int, Records], settings: Settings) -> None:
        super().__init__(records, settings)
        self._min_years = settings.smooth.min_years
        self._durations = {
            minutes: _Duration(held, self._min_years, settings) for minutes, held in self.records.items()
        }
        daily = min(self.records, key=lambda minutes: abs(math.log(minutes / 1440)))
        for minutes, duration in self._durations.items():
            if minutes != daily:
                guide = Guide(self._durations[daily].index, _usual_slope(minutes / daily))
                duration.index = replace(duration.index, guide=guide)
        # The guide is kriged at gauges that are themselves in the index's range.
        index_km = (settings.index.radius_km + MARGIN_KM) * min(len(self.records), 2)
        self._search_km = max(EDGES_KM[-1] + 1, index_km) + SHARING_KM + 1

    def fit(self, places: Places) -> Fits:
        """Pool each duration's ratios round each place, share them between durations, and fit a GEV to each."""
        rings = [pool_in_rings(duration.ratios, places.vectors) for duration in self._durations.values()]
        beliefs = Belief(*np.stack([filter_inwards(own) for own in rings], axis=-1))
        worth = np.column_stack([own.worth.sum(axis=1) for own in rings])
        shared = np.array(share_between_durations(beliefs, worth, self.minutes))
        fits = [
            self._fit_duration(minutes, places, rings[column], Belief(*shared[:, :, column]))
            for column, minutes in enumerate(self.records)
        ]
        return np.stack(fits, axis=1)

    def growth_factors(self, parameters: Floats, variates: Floats) -> Floats:
        """Return the GEV's quantile at each Gumbel variate, over its median."""
        return _growth(parameters[:, _GEV], variates)

    def pooled(self, minutes: int) -> Records:
        """Return the gauges with `min_years` of this duration whose maxima vary."""
        return self._durations[minutes].pooled

    def index(self, minutes: int) -> IndexField:
        """Return this duration's field of log index, which the daily index guides."""
        return self._durations[minutes].index

    def growth_weights(self, minutes: int, place: Places, fit: np.void) -> Floats:
        """A gauge's part of each ring, times how far that ring moves the spread of the maxima at the place."""
        ratios = self._durations[minutes].ratios
        parts = parts_of_rings(ratios, place.vectors[0])
        return parts @ np.maximum(ring_gains(pool_in_rings(ratios, place.vectors)), 0)

    def standard_errors(self, fits: Fits, variates: Floats) -> Floats:
        """Return the standard error of the log depth, by the delta method.

        Its variance is that of the log index, plus that of log L-CV and L-skewness carried through the GEV's slopes.
        """
        belief, step = Belief(*fits["parameters"][:, _BELIEF].T), 1e-3
        logs = [
            np.log(_growth(_curves(belief.log_cv + cv_step, belief.skew + skew_step), variates))
            for cv_step, skew_step in ((0, 0), (step, 0), (0, step))
        ]
        by_cv, by_skew = (logs[1] - logs[0]) / step, (logs[2] - logs[0]) / step
        growth_variance = (
            by_cv**2 * belief.cv_variance + 2 * by_cv * by_skew * belief.covariance + by_skew**2 * belief.skew_variance
        )
        return np.sqrt(fits["parameters"][:, _INDEX_VARIANCE] + growth_variance)

    def _fit_duration(self, minutes: int, places: Places, rings: Rings, belief: Belief) -> Fits:
        duration, fits = self._durations[minutes], blank_fits(len(places.vectors), _PARAMETER_COUNT)
        belief = belief._replace(skew=np.clip(belief.skew, *_SKEW_RANGE))
        curves = _curves(belief.log_cv, belief.skew)
        fits["parameters"][:, _GEV], fits["parameters"][:, _BELIEF] = curves, np.transpose(belief)
        fits["index_mm"] = _median_over_trimmed_mean(curves)
        fits["gauges"], fits["station_years"], fits["radius_km"] = rings.gauges, rings.station_years, rings.radius_km
        # The outermost ring is too far off to vouch for the place.
        fits["reach"] = variate_of(rings.worth[:, :-1].sum(axis=1) + 2.001)
        fits["search_km"], fits["search_min_years"] = self._search_km, self._min_years
        radius_km = self.settings.index.radius_km
        long_gauge_km = nearest_km(duration.long_enough.locations, places.vectors, radius_km)
        fits["presence"] = faded(long_gauge_km, FADES_FROM * radius_km, radius_km)
        fits["status"] = np.select(
            [long_gauge_km > radius_km, rings.worth.sum(axis=1) == 0, ~(fits["index_mm"] > 0)],
            [Status.NO_GAUGES, Status.NO_SPREAD, Status.NO_FIT],
            Status.OK,
        )
        kriged = add_index(fits, duration.index, places, self.records[minutes], self._min_years)
        nearest = kriged.gauges[:, :_NEAREST_GAUGES]
        shared = np.append(duration.shared_variances, 0.0)[nearest].sum(axis=1) / np.maximum(
            (nearest >= 0).sum(axis=1), 1
        )
        fits["parameters"][:, _INDEX_VARIANCE] = kriged.variances + np.maximum(shared, 0)
        return fits


class _Duration:
    """The summaries of one duration's gauges."""

    def __init__(self, records: Records, min_years: int, settings: Settings) -> None:
        usable = records.usable(min_years)
        varied = usable.quantile_mm(1) > usable.quantile_mm(0)
        self.pooled = usable if varied.all() else usable.of_gauges(varied)
        self.ratios = gauge_ratios(self.pooled)
        indexed = records.complete.usable(min_years) if records.complete is not records else usable
        self.long_enough = indexed.of_gauges(indexed.lengths >= settings.index.min_years)
        levels, self.shared_variances = gauge_levels(indexed)
        self.index = IndexField(indexed, levels, settings.index.drift_names, neighbourhood(settings), _OWN_KM)


def _usual_slope(duration_ratio: float) -> float:
    """How much of a contrast in the daily index shows at another duration: a third at an hour, all from a day up."""
    return min(duration_ratio**0.35, 1.0)


def _curves(log_cv: Floats, skew: Floats) -> Floats:
    """GEVs with a mean of 1."""
    return fit_gevs(np.ones(len(skew)), np.exp(log_cv), skew.copy(), np.zeros(len(skew), np.int64))


def _growth(curves: Floats, variates: Floats) -> Floats:
    return gev_quantiles(curves, variates) / gev_quantiles(curves, MEDIAN_VARIATE)


def _median_over_trimmed_mean(curves: Floats) -> Floats:
    """The middle of three values lies at a probability p with density 6 p (1 - p)."""
    chances = (np.arange(16) + 0.5) / 16
    weights = chances * (1 - chances)
    growth = _growth(curves[:, None], -np.log(-np.log(chances)))
    return np.exp(-(np.log(np.maximum(growth, 0.2)) * weights).sum(axis=1) / weights.sum())
