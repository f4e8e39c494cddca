"""Confidence limits at one place, by resampling whole years and fitting everything again.

The gauges stay those of the estimate itself, so limits depend on nothing beyond its reach.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.family import Family, trust_in
from rarerain._estimation.fitter import Fitter, fit_places, index_field
from rarerain._methods.interface import Fits
from rarerain._registry import method_class
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.durations import between, bracket, reconcile
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.records import Places, Records
from rarerain._statistics.resampling import balanced_resamples, half_width, normal_scores
from rarerain._statistics.spatial.sphere import within
from rarerain._status import ANSWERED

_FEWEST_YEARS = 3
_MOST_RESAMPLED_DEPTHS = 500_000
_DEPTHS_AT_A_TIME = 20_000


class _Local(NamedTuple):
    """The records behind the estimate of one duration."""

    fitter: Fitter
    fit: np.void
    pooled: Records
    indexed: Records
    """With the gauges that have too few years of rain for an index, but tell how many are dry."""


def confidence_limits(
    estimator: Estimator,
    basis: Basis,
    place: tuple[Floats, Floats],
    minutes: Floats,
    return_periods: Floats,
    threads: int = 1,
) -> Floats:
    """Lower and upper limits at one place, by duration and ascending return period. NaN where there are none."""
    settings = basis.settings.limits
    if settings.resamples * len(return_periods) > _MOST_RESAMPLED_DEPTHS:
        raise ArgumentError(
            f"{settings.resamples:,} resamples of {len(return_periods):,} return periods are over the limit of "
            f"{_MOST_RESAMPLED_DEPTHS:,} in all. Ask for fewer of either, or for no limits."
        )
    places = estimator.archive.places(*place, dict(basis.descriptors))
    fitted = {minutes: (fitter, fitter.fits(*place)[0]) for minutes, fitter in estimator.fitters(basis).items()}
    local = {
        minutes: _gather(fitter, fit, places) for minutes, (fitter, fit) in fitted.items() if fit["status"] in ANSWERED
    }
    if not local:
        return np.full((2, len(minutes), len(return_periods)), np.nan)
    years_of = [np.union1d(_years_of(one.pooled), _years_of(one.indexed)) for one in local.values()]
    years = np.unique(np.concatenate(years_of))

    random = np.random.default_rng(settings.seed)
    draws = years[balanced_resamples(len(years), settings.resamples, random)]
    with ThreadPoolExecutor(threads) as pool:
        fits = np.array(
            list(
                pool.map(
                    lambda drawn: np.concatenate([_refit(one, places, drawn, basis) for one in local.values()]), draws
                )
            )
        )
    # Resampling shows the gauges' own errors. That of interpolating between them is drawn, alike for all durations.
    errors = np.sqrt([one.fit["interpolation_variance"] for one in local.values()])
    fits["index_mm"] *= np.exp(np.outer(normal_scores(len(fits), random), errors))

    held, own_fits = np.array(list(local)), np.array([[one.fit for one in local.values()]])
    estimate = _depths(basis, held, own_fits, return_periods)[0]
    log_errors = np.log(_depths(basis, held, fits, return_periods) / estimate)
    factors = np.exp(half_width(log_errors, np.array([len(own) for own in years_of]), settings.level))
    # Limits keep to the same order as the depths, by return period and by duration.
    lower = np.minimum.accumulate(np.nan_to_num(estimate / factors, nan=np.inf)[::-1])[::-1]
    upper = np.fmax.accumulate(estimate * factors)
    period, asked = np.divmod(np.arange(len(return_periods) * len(minutes)), len(minutes))
    brackets = bracket(~np.isnan(factors)[period], held, minutes[asked])
    limits = [
        between(reconcile(np.where(np.isnan(factors), np.nan, limit), held, trust_in(own_fits))[period], brackets)
        for limit in (lower, upper)
    ]
    return np.reshape(limits, (2, len(return_periods), len(minutes))).transpose(0, 2, 1)


def _depths(basis: Basis, minutes: Ints, fits: Fits, return_periods: Floats) -> Floats:
    """By row of `fits`, return period and duration."""
    if len(fits) * len(return_periods) > _DEPTHS_AT_A_TIME and len(fits) > 1:  # Each depth needs a copy of its fits.
        return np.concatenate([_depths(basis, minutes, half, return_periods) for half in np.array_split(fits, 2)])
    row, period = np.divmod(np.arange(len(fits) * len(return_periods)), len(return_periods))
    family = Family(method_class(basis.method), minutes, fits[row], np.full(len(row), minutes[0]))
    return family.consistent_mm(variate_of(return_periods)[period]).reshape(len(fits), len(return_periods), -1)


def _gather(fitter: Fitter, fit: np.void, place: Places) -> _Local:
    def some(records: Records, gauges: Ints) -> Records:
        return replace(records, flagged=None, sliding_factors=None).of_gauges(np.sort(gauges))

    indexed = fitter.index.records
    if fit["dry_year_chance"]:
        indexed = fitter.records.complete
        indexed = indexed.of_gauges(indexed.years_watched >= fitter.settings.index.min_years)
    near = within(indexed.locations, place.vectors[0], fit["index_search_km"]).indices
    pooled = fitter.method.gauges_behind(place.vectors[0], fit)
    return _Local(fitter, fit, some(fitter.method.records, pooled), some(indexed, near))


def _years_of(records: Records) -> Ints:
    watched = ~np.isnan(records.depths_mm)
    return records.years[(watched if records.dry is None else watched | records.dry).any(axis=0)]


def _refit(local: _Local, place: Places, years: Ints, basis: Basis) -> Fits:
    method = local.fitter.method.for_resample(local.pooled.of_years(years), basis.settings, place)
    indexed = local.indexed.of_years(years)
    index = index_field(method, indexed.usable(_FEWEST_YEARS), basis.settings)
    return fit_places(method, index, place, indexed, _FEWEST_YEARS)
