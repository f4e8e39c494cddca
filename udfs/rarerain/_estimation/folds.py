"""Depths fitted without some gauges and years, to set against the maxima that were hidden."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rarerain._cores import cores
from rarerain._estimation.duration_curves import depths_by_period
from rarerain._estimation.fitter import Fitter
from rarerain._methods.preparing import fits_together
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.records import Places, Records

GAUGE_GROUPS, YEAR_GROUPS = 6, 3


@dataclass(frozen=True)
class Fold:
    """What is hidden, at every duration alike."""

    gauge_ids: NDArray[Any]
    years: Ints

    def left_of(self, records: Records) -> Records:
        """The records without the hidden gauges and years."""
        kept = records.of_gauges(~np.isin(records.gauge_ids, self.gauge_ids))
        return replace(kept, flagged=None).without(np.isin(records.years, self.years)[None])


def draw_folds(records: Records, random: np.random.Generator) -> list[Fold]:
    """Six folds, each of which hides another sixth of the gauges, and a third of the years."""
    gauge_ids, years = random.permutation(records.gauge_ids), random.permutation(records.years)
    return [
        Fold(gauge_ids[fold::GAUGE_GROUPS], years[fold % YEAR_GROUPS :: YEAR_GROUPS]) for fold in range(GAUGE_GROUPS)
    ]


@dataclass(frozen=True)
class Contest:
    """The records of all durations, and the one duration and the return periods that methods are judged at."""

    records: Mapping[int, Records]
    describe: Callable[[Floats, Floats], Places]
    minutes: int
    return_periods: Floats

    def fitter(self, name: str, settings: Settings, fold: Fold) -> Fitter:
        """A method fitted to what the fold leaves, at as many durations as it needs."""
        needed = self.records if fits_together(name) else [self.minutes]
        return Fitter(
            name, {minutes: fold.left_of(self.records[minutes]) for minutes in needed}, settings, self.describe
        )

    def depths_mm(self, name: str, settings: Settings, fold: Fold, gauges: Records) -> Floats:
        """The depths in mm at those gauges' places, by return period. NaN where the method has no estimate."""
        if not len(gauges.lengths):
            return np.empty((0, len(self.return_periods)))
        fitter = self.fitter(name, settings, fold)
        fits = fitter.fit_afresh(gauges.latitude, gauges.longitude, cores())
        return depths_by_period(fitter.method, fitter.minutes, fits, self.return_periods)[
            ..., fitter.column(self.minutes)
        ]


def yearly_sums(observed: Floats, quantiles: Floats, return_periods: Floats) -> Floats:
    """Exceedances, expected exceedances and the quantile score, each by year and return period.

    Rows of both tables are gauges. The score of a miss u is u (1 - 1/T) if the year passed the quantile, else -u / T.
    """
    excess = observed[:, :, None] - quantiles[:, None, :]
    scores = excess * ((excess > 0) - 1 / return_periods)
    return np.array(
        [(excess > 0).sum(axis=0), (~np.isnan(excess) / return_periods).sum(axis=0), np.nansum(scores, axis=0)]
    )
