"""Scoring the methods on a store's own gauges, in the years that they were fitted to and in years held out."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from rarerain._errors import ArgumentError, RarerainError, check_length
from rarerain._estimation.archive import Archive
from rarerain._estimation.arguments import check_return_period, whole_minutes
from rarerain._estimation.folds import Contest
from rarerain._estimation.trials import BASELINE, MIN_YEARS, Trial, growth_trial, halved, hidden_trial
from rarerain._registry import METHODS, WITH_NETWORKS, check_method
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.resampling import balanced_resamples, central_interval
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot
from rarerain._wording import duration_text

_RESAMPLES = 1999
_log = logging.getLogger("rarerain")

Interval = tuple[float, float, float]
"""A figure, and its 90% interval from resampling years."""


@dataclass(frozen=True)
class Score:
    """How one method did in `validate`, at one duration and return period.

    Each figure is three numbers: a ratio, and the lower and upper ends of its 90% interval from resampling years. The
    figures are None where the method has too few estimates to be scored.
    """

    duration_hours: float
    """The duration, in hours."""
    return_period: float
    """The return period, in years."""
    method: str
    """The method's name, or "at_site_gev" for a GEV fitted to each gauge alone."""
    gauges: int
    """The number of gauges at which the methods were compared."""
    verdict: str
    """In words, how its held-out score stands against the lowest, or why it was not scored."""
    fitted_exceedances: Interval | None = None
    """Exceedances seen over those expected, in the years that the curves were fitted to."""
    held_out_exceedances: Interval | None = None
    """The same ratio in the years held out. Well above 1, the method's estimates are too low."""
    score: Interval | None = None
    """The held-out quantile score over that of an at-site GEV. Lower is better."""
    score_over_forgex: Interval | None = None
    """The held-out quantile score over that of FORGEX, if FORGEX was scored."""
    hidden_exceedances: Interval | None = None
    """Exceedances of whole depths, seen over expected, at gauges and in years that were both hidden from the fit."""
    hidden_score: Interval | None = None
    """The quantile score of those depths, over that of the method with the lowest."""
    recommended: bool = False
    """Whether this is the method that did best over all durations, return periods and both scores."""


def validate(
    store: StorePath = None,
    *,
    methods: Sequence[str] = (),
    durations_hours: Sequence[float] = (),
    return_periods: Sequence[float] = (100, 500),
    gauges: int = 2000,
    seed: int = 0,
    elongation: float | None = None,
    orientation_degrees: float | None = None,
    alike_in: str | None = None,
) -> list[Score]:
    """Score the regional methods on a store's own gauges, to show which suits the network.

    Each method is judged by how often its estimates are exceeded, and by the quantile score. If a year's maximum is u
    above the estimate for T years, that score is `u * (1 - 1 / T)`, and if it is u below, the score is `u / T`. Depths
    are first divided by each gauge's median, so the scores have no unit. There are two trials:

    - Growth curves are fitted to the even years and scored on the odd ones, and then the reverse. A GEV fitted to each
      gauge alone, called "at_site_gev", is scored beside them.
    - Whole depths are scored in six folds, each of which hides a sixth of the gauges and a third of the years.

    Both trials shorten the records, so the settings for record length are halved, though not below ten years.

    - `store` is the store's folder, as for `connect`.
    - `methods` names the methods to score. By default they are all but "anchored".
    - `durations_hours` lists durations that the store holds, in hours. By default all are scored.
    - `return_periods` lists the return periods to score, in years.
    - `gauges` is the most gauges to score at. They are drawn at random from those with 20 or more years.
    - `seed` fixes that draw, the folds and the resampling.
    - `elongation`, `orientation_degrees` and `alike_in` replace the settings that shape FORGEX's networks: the ratio of
      their long axis to their short one, its bearing from north, and a descriptor that their gauges must share with the
      place. A run with them can then be set beside one without.

    Returns a list with a `Score` for each duration, return period and method.

    Raises `ArgumentError` for a wrong argument, `StoreError` if the store cannot be opened, and `RarerainError` if the
    records are too short to score any method.

    Example:
        >>> scores = rarerain.validate(methods=["forgex"], durations_hours=[24], return_periods=[100], gauges=30)
        >>> [(score.method, score.gauges) for score in scores]
        [('forgex', 30), ('at_site_gev', 30)]
        >>> scores[0].score[0] < 1  # FORGEX does better than a curve fitted to each gauge alone.
        True
    """
    check_length(len(return_periods), "return_periods")
    check_return_period(return_periods)
    if gauges < 1:
        raise ArgumentError(f"gauges must be 1 or more, not {gauges}.")
    names = [check_method(name) for name in dict.fromkeys(methods or METHODS)]
    snapshot = open_snapshot(Store.at(store))
    networks = {"elongation": elongation, "orientation_degrees": orientation_degrees, "alike_in": alike_in}
    given = {name: value for name, value in networks.items() if value is not None}
    if given and not {snapshot.settings.demanding_section(name) for name in names} & {*WITH_NETWORKS}:
        raise ArgumentError(f"Only FORGEX takes {' and '.join(given)}. Name forgex among the methods.")
    settings = snapshot.settings.changed(dict.fromkeys(WITH_NETWORKS, given))
    archive, periods, scores = Archive(snapshot), np.unique(np.array(return_periods, float)), list[Score]()
    for name in names:
        archive.check_descriptors(settings, name)
    # A storm that was kept for being large would be scored as an exceedance too many.
    records = {minutes: held.complete for minutes in archive.minutes if (held := archive.records(minutes))}
    for minutes in whole_minutes(durations_hours).astype(int).tolist() if durations_hours else archive.minutes:
        if minutes not in records:
            raise ArgumentError(
                f"The store holds no maxima of {duration_text(minutes / 60)}. `rarerain status` lists its durations."
            )
        _log.info("Scoring %s.", duration_text(minutes / 60))
        contest = Contest(records, partial(archive.places, given={}), minutes, periods)
        scores += _scores(contest, names, settings, gauges, np.random.default_rng(seed))
    if not any(score.score for score in scores):
        raise RarerainError(
            "Validation needs gauges with 20 or more years, so that each half of a record has ten. Load more."
        )
    best = _best_method(scores)
    return [replace(score, recommended=score.method == best) for score in scores]


def _best_method(scores: list[Score]) -> str | None:
    """Of the methods that could be scored most often, the one with the lowest mean log score where all of them were."""
    logs: dict[str, dict[tuple[float, float], float]] = defaultdict(dict)
    for score in scores:
        if score.score and score.method != BASELINE:
            both = score.score[0] * (score.hidden_score[0] if score.hidden_score else 1)
            logs[score.method][score.duration_hours, score.return_period] = math.log(both)
    widest = [name for name in logs if len(logs[name]) == max(map(len, logs.values()))]
    shared = [key for key in logs[widest[0]] if all(key in logs[name] for name in widest)] if widest else []
    return min(widest, key=lambda name: sum(logs[name][key] for key in shared), default=None)


def _scores(
    contest: Contest, names: list[str], settings: Settings, gauges: int, random: np.random.Generator
) -> Iterator[Score]:
    records = contest.records[contest.minutes]
    long_enough = np.flatnonzero(records.lengths >= 2 * MIN_YEARS)
    sample = np.isin(np.arange(len(records.lengths)), random.permutation(long_enough)[:gauges])
    even, always = records.years % 2 == 0, np.ones(len(records.years), np.bool_)
    shortened = {name: halved(settings, name) for name in names}
    whole = growth_trial(contest, sample, ~always, always, dict.fromkeys(names, settings))
    halves = [growth_trial(contest, sample, half, half, shortened) for half in (~even, even)]
    counts = np.array(
        [np.bincount(drawn, minlength=len(even)) for drawn in balanced_resamples(len(even), _RESAMPLES, random)]
    )
    weights = np.vstack([np.ones(len(even)), counts])

    # Methods are compared on the same gauges. One that answers for few would take the rest from the others.
    compared = [name for name in (*names, BASELINE) if all(trial.mostly_answers(name) for trial in (whole, *halves))]
    compared = compared if BASELINE in compared else []
    fitted, held_out = (_totals(trials, compared, weights) for trials in ([whole], halves))
    folds = hidden_trial(contest, sample, {name: shortened[name] for name in compared if name != BASELINE}, random)
    hidden = _totals([folds], [name for name in folds.quantiles if folds.mostly_answers(name)], weights)

    for (at, period), name in product(enumerate(contest.return_periods), (*names, BASELINE)):
        key = records.duration_hours, float(period), name
        if name not in compared:
            failing = min((whole, *halves), key=lambda trial: trial.answered(name).sum() / max(len(trial.observed), 1))
            yield Score(*key, 0, f"not scored: {failing.reasons[name].label}")
            continue
        losses = {other: held_out[other][2, :, at] for other in compared}
        best = min(compared, key=lambda other: losses[other][0])
        worse = _interval(losses[name], losses[best])[1] > 1
        least_hidden = min((sums[2, :, at] for sums in hidden.values()), key=lambda loss: loss[0], default=np.zeros(0))
        yield Score(
            *key,
            gauges=int(whole.answered_by_all(compared).sum()),
            verdict="lowest score"
            if name == best
            else f"{'worse than' if worse else 'cannot be told apart from'} {best}",
            fitted_exceedances=_interval(*fitted[name][:2, :, at]),
            held_out_exceedances=_interval(*held_out[name][:2, :, at]),
            score=_interval(losses[name], losses[BASELINE]),
            score_over_forgex=_interval(losses[name], losses["forgex"]) if "forgex" in losses else None,
            hidden_exceedances=_interval(*hidden[name][:2, :, at]) if name in hidden else None,
            hidden_score=_interval(hidden[name][2, :, at], least_hidden) if name in hidden else None,
        )


def _totals(trials: list[Trial], names: list[str], weights: Floats) -> dict[str, Floats]:
    """Each method's `yearly_sums` at the gauges that all of them answer for, summed by each row of years' weights."""
    return {
        name: weights @ sum(trial.yearly_sums(name, trial.answered_by_all(names)) for trial in trials) for name in names
    }


def _interval(top: Floats, bottom: Floats) -> Interval:
    """The first element of each is from the years as they are, and the rest from resamples."""
    ratios = top / np.where(bottom > 0, bottom, np.nan)
    lower, upper = central_interval(ratios[1:, None], 0.9)[:, 0]
    return float(ratios[0]), float(lower), float(upper)
