"""The two trials that `validate` scores: growth curves in hidden years, and whole depths at hidden gauges."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rarerain._cores import cores
from rarerain._estimation.folds import Contest, Fold, draw_folds, yearly_sums
from rarerain._settings import Settings
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.moments.sample import row_moments
from rarerain._status import ANSWERED, Status

BASELINE = "at_site_gev"
MIN_YEARS = 10


@dataclass(frozen=True)
class Trial:
    """Maxima by gauge and year, and the quantiles to set against them. All are over each gauge's median."""

    observed: Floats
    quantiles: dict[str, Floats]
    """By method: gauges by return periods, NaN where there is no curve."""
    return_periods: Floats
    reasons: dict[str, Status]

    def answered(self, method: str) -> Flags:
        """Whether the method has a quantile at every return period, for each gauge."""
        return ~np.isnan(self.quantiles[method].sum(axis=1))

    def mostly_answers(self, method: str) -> bool:
        """Whether the method answers for more than half of the gauges."""
        return bool(2 * self.answered(method).sum() > len(self.observed))

    def answered_by_all(self, methods: list[str]) -> Flags:
        """The gauges on which these methods can be compared."""
        return np.all([self.answered(name) for name in methods], axis=0)

    def yearly_sums(self, method: str, gauges: Flags) -> Floats:
        """Exceedances, expected exceedances and the quantile score at those gauges, by year and return period."""
        return yearly_sums(self.observed[gauges], self.quantiles[method][gauges], self.return_periods)


def halved(settings: Settings, method: str) -> Settings:
    """With the demands on length of the method and of the index halved, though not below ten years."""
    sections = {name: vars(getattr(settings, name)) for name in (settings.demanding_section(method), "index")}
    return settings.changed(
        {
            name: {
                key: max(value // 2, min(value, MIN_YEARS))
                for key, value in section.items()
                if key.endswith("_years") and value
            }
            for name, section in sections.items()
        }
    )


def growth_trial(contest: Contest, sample: Flags, hidden: Flags, scored: Flags, settings: dict[str, Settings]) -> Trial:
    """Growth curves at a sample of gauges, fitted without some years. Each gauge keeps its own median."""
    records, variates = contest.records[contest.minutes], variate_of(contest.return_periods)
    fold = Fold(records.gauge_ids[:0], records.years[hidden])
    training = fold.left_of(records)
    chosen = sample & (training.lengths >= MIN_YEARS) & (training.median_mm > 0)
    own = training.of_gauges(chosen)
    l1, l2, l3, _ = np.ascontiguousarray(row_moments(own.ranked_mm, own.lengths, 0).T)
    at_site = fit_gevs(l1, l2, l3 / np.where(l2 > 0, l2, np.nan), np.zeros(len(l1), np.int64))
    growth = {BASELINE: gev_quantiles(at_site[:, None], variates) / own.median_mm[:, None]}
    reasons = {BASELINE: Status.NO_FIT}
    for name, section in settings.items():
        growth[name], reasons[name] = np.full((len(l1), len(variates)), np.nan), Status.NO_GAUGES
        if not len(l1):
            continue
        fitter = contest.fitter(name, section, fold)
        fits = fitter.fit_afresh(own.latitude, own.longitude, cores())[:, fitter.column(contest.minutes)]
        answered = np.isin(fits["status"], ANSWERED)
        for column, variate in enumerate(variates):
            growth[name][answered, column] = fitter.method.growth_factors(
                fits["parameters"][answered], np.full(answered.sum(), variate)
            )
        reasons[name] = Status(int(np.bincount(fits["status"][~answered], minlength=1).argmax()) or Status.NO_GAUGES)
    observed = np.where(scored, records.depths_mm[chosen], np.nan) / own.median_mm[:, None]
    return Trial(observed, growth, contest.return_periods, reasons)


def hidden_trial(contest: Contest, sample: Flags, settings: dict[str, Settings], random: np.random.Generator) -> Trial:
    """Depths at each gauge of a sample, from the fold that hid it, and its maxima in the years which that fold hid."""
    records, observed, depths = contest.records[contest.minutes], [], defaultdict(list)
    for fold in draw_folds(records, random):
        own = records.of_gauges(sample & np.isin(records.gauge_ids, fold.gauge_ids) & (records.median_mm > 0))
        observed.append(np.where(np.isin(records.years, fold.years), own.depths_mm, np.nan) / own.median_mm[:, None])
        for name, section in settings.items():
            depths[name].append(contest.depths_mm(name, section, fold, own) / own.median_mm[:, None])
    return Trial(
        np.vstack(observed), {name: np.vstack(parts) for name, parts in depths.items()}, contest.return_periods, {}
    )
