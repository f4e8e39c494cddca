"""Standard errors at one place, by resampling whole years and fitting everything again.

The gauges stay those of the estimate itself, so the errors depend on nothing beyond its reach.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.duration_curves import depths_by_period
from rarerain._methods.each_duration import EachDuration, GrowthMethod
from rarerain._methods.index import add_index
from rarerain._methods.interface import Fits
from rarerain._settings import LimitSettings, Settings
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.records import Places, Records
from rarerain._statistics.resampling import balanced_resamples, half_width, normal_scores
from rarerain._statistics.spatial.sphere import within
from rarerain._status import ANSWERED

_FEWEST_YEARS = 3
_MOST_RESAMPLED_DEPTHS = 500_000


class _Local(NamedTuple):
    """The records behind the estimate of one duration."""

    growth: GrowthMethod
    pooled: Records
    indexed: Records
    """With the gauges that have too few years of rain for an index, but tell how many are dry."""


def resampled_half_widths(
    method: EachDuration, place: Places, own_fits: Fits, return_periods: Floats, settings: LimitSettings, threads: int
) -> Floats:
    """Half the width of the limits of the log depth, by return period and duration held.

    NaN where there are none. It is Student's t times the root mean square error of balanced resamples of whole years.
    """
    widths, answered = np.full((len(return_periods), len(own_fits)), np.nan), np.isin(own_fits["status"], ANSWERED)
    if not answered.any():
        return widths
    resampler, random = Resampler(method, place, own_fits, answered), np.random.default_rng(settings.seed)
    draws = draw_years(resampler.years, return_periods, settings, random)
    # Resampling shows the gauges' own errors. That of interpolating between them is drawn, alike for all durations.
    between_gauges = np.outer(normal_scores(len(draws), random), np.sqrt(own_fits["interpolation_variance"][answered]))
    log_errors = resampler.log_errors(draws, between_gauges, return_periods, threads)
    widths[:, answered] = half_width(log_errors, np.array([len(own) for own in resampler.years]), settings.level)
    return widths


def draw_years(held: list[Ints], return_periods: Floats, settings: LimitSettings, random: np.random.Generator) -> Ints:
    """A row for each resample, of the years that any of the records has."""
    if settings.resamples * len(return_periods) > _MOST_RESAMPLED_DEPTHS:
        raise ArgumentError(
            f"{settings.resamples:,} resamples of {len(return_periods):,} return periods are over the limit of "
            f"{_MOST_RESAMPLED_DEPTHS:,} in all. Ask for fewer of either, or for no limits."
        )
    years = np.unique(np.concatenate(held))
    return years[balanced_resamples(len(years), settings.resamples, random)]


class Resampler:
    """Fits one place again to resampled years, at the durations that are `answered`."""

    def __init__(self, method: EachDuration, place: Places, own_fits: Fits, answered: Flags) -> None:
        self._method, self._place, self._held, self._fits = method, place, method.minutes[answered], own_fits[answered]
        self._local = [
            _gather(method, minutes, fit, place) for minutes, fit in zip(self._held, self._fits, strict=True)
        ]
        self.years = [np.union1d(_years_of(one.pooled), _years_of(one.indexed)) for one in self._local]

    def log_errors(self, draws: Ints, index_errors: Floats, return_periods: Floats, threads: int) -> Floats:
        """The log of each resample's depth over the estimate, by resample, return period and duration.

        `index_errors` are added to the log index.
        """
        method = self._method

        def refit(drawn: Ints) -> Fits:
            return np.concatenate([_refit(one, self._place, drawn, method.settings) for one in self._local])

        with ThreadPoolExecutor(threads) as pool:
            fits = np.array(list(pool.map(refit, draws)))
        fits["index_mm"] *= np.exp(index_errors)
        estimate = depths_by_period(method, self._held, self._fits[None], return_periods)[0]
        return np.log(depths_by_period(method, self._held, fits, return_periods) / estimate)


def _gather(method: EachDuration, minutes: int, fit: np.void, place: Places) -> _Local:
    def some(records: Records, gauges: Ints) -> Records:
        return replace(records, flagged=None, sliding_factors=None).of_gauges(np.sort(gauges))

    indexed = method.index(minutes).records
    if fit["dry_year_chance"]:
        indexed = method.records[minutes].complete
        indexed = indexed.of_gauges(indexed.years_watched >= method.settings.index.min_years)
    near = within(indexed.locations, place.vectors[0], fit["index_search_km"]).indices
    pooled = method.gauges_behind(minutes, place, fit)
    return _Local(method.growth[minutes], some(method.pooled(minutes), pooled), some(indexed, near))


def _years_of(records: Records) -> Ints:
    watched = ~np.isnan(records.depths_mm)
    return records.years[(watched if records.dry is None else watched | records.dry).any(axis=0)]


def _refit(local: _Local, place: Places, years: Ints, settings: Settings) -> Fits:
    growth = local.growth.for_resample(local.pooled.of_years(years), settings, place)
    fits, indexed = growth.fit(place), local.indexed.of_years(years)
    add_index(fits, growth.index_field(indexed.usable(_FEWEST_YEARS), settings), place, indexed, _FEWEST_YEARS)
    return fits
