"""Scoring the methods on a store's own gauges, in the years that they were fitted to and in years held out."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from rarerain._errors import ArgumentError, RarerainError, check_length
from rarerain._estimation.archive import Archive
from rarerain._estimation.arguments import check_return_period, whole_minutes
from rarerain._estimation.fitter import cores, in_order_of_place
from rarerain._registry import METHODS, check_method, method_class
from rarerain._settings import Settings
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.moments.sample import row_moments
from rarerain._statistics.records import Records
from rarerain._statistics.resampling import balanced_resamples, central_interval
from rarerain._statistics.spatial.sphere import hilbert_distances
from rarerain._status import ANSWERED, Status
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._wording import duration_text

BASELINE = "at_site_gev"
_MIN_YEARS = 10
_RESAMPLES = 1999
_log = logging.getLogger("rarerain")

Interval = tuple[float, float, float]
"""A figure, and its 90% interval from resampling years."""


@dataclass(frozen=True)
class Score:
    """One method at one duration and return period. The figures are None where it has too few estimates."""

    duration_hours: float
    return_period: float
    method: str
    gauges: int
    verdict: str
    fitted_exceedances: Interval | None = None
    """Seen over expected, in the years that the curves were fitted to."""
    held_out_exceedances: Interval | None = None
    score: Interval | None = None
    """The held-out quantile score over that of an at-site GEV. Lower is better."""
    score_over_forgex: Interval | None = None


def validate(
    store: StorePath = None,
    *,
    methods: Sequence[str] = (),
    durations_hours: Sequence[float] = (),
    return_periods: Sequence[float] = (100, 500),
    gauges: int = 2000,
    seed: int = 0,
) -> list[Score]:
    """Score growth curves at up to `gauges` gauges, each scaled by its median. By default, all methods and durations.

    Held out means fitted to the even years and scored on the odd ones, then the reverse. Half a record
    is shorter, so the settings of record length are halved for that, though not below ten years.
    """
    check_length(len(return_periods), "return_periods")
    check_return_period(return_periods)
    if gauges < 1:
        raise ArgumentError(f"gauges must be 1 or more, not {gauges}.")
    names = [check_method(name) for name in dict.fromkeys(methods or METHODS)]
    snapshot = open_snapshot(Store.at(store))
    archive, periods, scores = Archive(snapshot), np.unique(np.array(return_periods, float)), list[Score]()
    for minutes in whole_minutes(durations_hours).astype(int).tolist() if durations_hours else archive.minutes:
        records = archive.records(minutes)
        if records is None:
            raise ArgumentError(
                f"The store holds no maxima of {duration_text(minutes / 60)}. `rarerain status` lists its durations."
            )
        _log.info("Scoring %s.", duration_text(minutes / 60))
        scores += _scores(records, names, snapshot.settings, periods, gauges, np.random.default_rng(seed))
    if not any(score.score for score in scores):
        raise RarerainError(
            "Validation needs gauges with 20 or more years, so that each half of a record has ten. Load more."
        )
    return scores


def halved(settings: Settings, method: str) -> Settings:
    section = getattr(settings, method)
    lengths = {
        name: max(value // 2, min(value, _MIN_YEARS))
        for name, value in vars(section).items()
        if name.endswith("_years") and value
    }
    return replace(settings, **{method: replace(section, **lengths)})


@dataclass(frozen=True)
class _Trial:
    """Curves from some years, and the standardised maxima to set against them."""

    observed: Floats
    growth: dict[str, Floats]
    """By method: gauges by return periods, NaN where there is no curve."""
    reasons: dict[str, Status]

    def answered(self, method: str) -> Flags:
        return ~np.isnan(self.growth[method].sum(axis=1))

    def yearly_sums(self, method: str, scored: Flags, periods: Floats) -> Floats:
        """Exceedances, expected exceedances and the quantile score, by year and return period."""
        excess = self.observed[scored, :, None] - self.growth[method][scored, None, :]
        expected = ~np.isnan(excess) / periods
        return np.array(
            [(excess > 0).sum(axis=0), expected.sum(axis=0), np.nansum(excess * ((excess > 0) - 1 / periods), axis=0)]
        )


def _trial(
    records: Records, sample: Flags, fitted: Flags, scored: Flags, settings: dict[str, Settings], periods: Floats
) -> _Trial:
    training = replace(records, depths_mm=np.where(fitted, records.depths_mm, np.nan))
    chosen = sample & (training.lengths >= _MIN_YEARS) & (training.median_mm > 0)
    own, variates = training.of_gauges(chosen), variate_of(periods)
    l1, l2, l3, _ = np.ascontiguousarray(row_moments(own.ranked_mm, own.lengths, 0).T)
    at_site = fit_gevs(l1, l2, l3 / np.where(l2 > 0, l2, np.nan), np.zeros(len(l1), np.int64))
    growth, reasons = (
        {BASELINE: gev_quantiles(at_site[:, None], variates) / own.median_mm[:, None]},
        {BASELINE: Status.NO_FIT},
    )
    for name, section in settings.items():
        method = method_class(name)(training, section)
        fits = in_order_of_place(
            method.fit, own.places, np.argsort(hilbert_distances(own.latitude, own.longitude)), cores()
        )
        answered = np.isin(fits["status"], ANSWERED)
        growth[name] = np.full((len(fits), len(periods)), np.nan)
        for column, variate in enumerate(variates):
            growth[name][answered, column] = method.growth_factors(
                fits["parameters"][answered], np.full(answered.sum(), variate)
            )
        reasons[name] = Status(int(np.bincount(fits["status"][~answered], minlength=1).argmax()) or Status.NO_GAUGES)
    return _Trial(np.where(scored, records.depths_mm[chosen], np.nan) / own.median_mm[:, None], growth, reasons)


def _scores(
    records: Records, names: list[str], settings: Settings, periods: Floats, gauges: int, random: np.random.Generator
) -> Iterator[Score]:
    records = records.complete  # A storm that was kept for being large would be scored as an exceedance too many.
    long_enough = np.flatnonzero(records.lengths >= 2 * _MIN_YEARS)
    sample = np.isin(np.arange(len(records.lengths)), random.permutation(long_enough)[:gauges])
    even, always = records.years % 2 == 0, np.ones(len(records.years), np.bool_)
    whole = _trial(records, sample, always, always, dict.fromkeys(names, settings), periods)
    halves = [
        _trial(records, sample, half, ~half, {name: halved(settings, name) for name in names}, periods)
        for half in (even, ~even)
    ]

    # Methods are compared on the same gauges. One that answers for few would take the rest from the others.
    compared = [
        name
        for name in (*names, BASELINE)
        if all(2 * trial.answered(name).sum() > len(trial.observed) for trial in (whole, *halves))
    ]
    compared = compared if BASELINE in compared else []
    weights = np.array(
        [np.bincount(drawn, minlength=len(even)) for drawn in balanced_resamples(len(even), _RESAMPLES, random)]
    )
    weights = np.vstack([np.ones(len(even)), weights])

    def totals(trials: list[_Trial], name: str) -> Floats:
        return weights @ sum(trial.yearly_sums(name, common(trial), periods) for trial in trials)

    def common(trial: _Trial) -> Flags:
        return np.all([trial.answered(name) for name in compared], axis=0)

    fitted, held_out = ({name: totals(trials, name) for name in compared} for trials in ([whole], halves))
    for (at, period), name in product(enumerate(periods), (*names, BASELINE)):
        key = records.duration_hours, float(period), name
        if name not in compared:
            failing = min((whole, *halves), key=lambda trial: trial.answered(name).sum() / max(len(trial.observed), 1))
            yield Score(*key, 0, f"not scored: {failing.reasons[name].label}")
            continue
        losses = {other: held_out[other][2, :, at] for other in compared}
        best = min(compared, key=lambda other: losses[other][0])
        worse = _interval(losses[name], losses[best])[1] > 1
        yield Score(
            *key,
            gauges=int(common(whole).sum()),
            verdict="lowest score"
            if name == best
            else f"worse than {best}"
            if worse
            else f"cannot be told apart from {best}",
            fitted_exceedances=_interval(*fitted[name][:2, :, at]),
            held_out_exceedances=_interval(*held_out[name][:2, :, at]),
            score=_interval(losses[name], losses[BASELINE]),
            score_over_forgex=_interval(losses[name], losses["forgex"]) if "forgex" in losses else None,
        )


def _interval(top: Floats, bottom: Floats) -> Interval:
    """The first element of each is from the years as they are, and the rest from resamples."""
    ratios = top / np.where(bottom > 0, bottom, np.nan)
    lower, upper = central_interval(ratios[1:, None], 0.9)[:, 0]
    return float(ratios[0]), float(lower), float(upper)
