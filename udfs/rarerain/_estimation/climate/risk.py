"""The risk over a design life at a place, in the records' climate and in warmer ones."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._estimation.climate.allowances import Allowance
from rarerain._estimation.duration_curves import Estimates
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._statistics.arrays import Floats
from rarerain._statistics.climate.risk import LifeRisk
from rarerain._statistics.gumbel import return_period_of, variate_of
from rarerain._status import Status
from rarerain._terms.warming import Warming

# From 1.0001 years to a billion, so finely that the lines between are the curve to six figures.
_VARIATES = np.linspace(-2.2, 20.7, 4581)
_COARSER = 20


@dataclass(frozen=True)
class DesignLife:
    """The risk at a place over some years.

    One of `return_period`, `depth_mm` and `chance` is given, and two are NaN.
    """

    estimator: Estimator
    basis: Basis
    place_and_hours: tuple[float, float, float]
    years: Floats
    return_period: float
    depth_mm: float
    chance: float

    def row(self, warming: Warming | None) -> dict[str, Any]:
        """A row of `design_life_risk`.

        The chance is 1 less the product of each year's chance of staying under the depth. A scenario warms year by
        year. Any other allowance holds for the whole life.
        """
        variates, depths_mm = self._curve
        [usual] = self._estimates(np.array([100.0])).status
        if len(variates) < 2:
            return {"status": usual}
        factors, source, is_held = self._factors(warming)
        risk, low, high = (LifeRisk(variates, depths_mm * own, len(self.years)) for own in factors)
        depth_mm = self.depth_mm if np.isnan(self.chance) else risk.depth_for(self.chance)
        if not np.isnan(self.return_period):
            [depth_mm] = self._estimates(np.array([self.return_period])).depth_mm
        if np.isnan(chance := risk.chance(depth_mm)):
            return {"status": Status.OUT_OF_RANGE, "climate_source": source}
        by_year = risk.variates_of(depth_mm)
        rarest = self._estimates(return_period_of(np.maximum([by_year.max()], _VARIATES[0])), weigh_doubts=True)
        now, at_end = return_period_of(
            np.maximum([np.interp(depth_mm, depths_mm, variates, -3, np.nan), by_year[-1]], -3)
        )
        ends = (
            {}
            if np.isnan(factors[1:]).any()
            else {"chance_lower": low.chance(depth_mm), "chance_upper": high.chance(depth_mm)}
        )
        return {
            **{"depth_mm": depth_mm, "chance": chance, **ends},
            **{"return_period": now, "final_return_period": at_end, "climate_source": source},
            **{"status": Status.SCENARIO_HELD if is_held else rarest.status[0], "extrapolated": rarest.extrapolated[0]},
        }

    @cached_property
    def _curve(self) -> tuple[Floats, Floats]:
        """Where it rises. A return period that was asked for is one of its points."""
        variates = np.union1d(_VARIATES, variate_of(np.nan_to_num([self.return_period], nan=2)))
        depths_mm = self._estimates(return_period_of(variates)).depth_mm
        rises = depths_mm > np.fmax.accumulate(np.append(0, depths_mm[:-1]))
        return variates[rises], depths_mm[rises]

    def _asked(self, return_periods: Floats) -> Asked:
        return Asked._make([*(np.full(len(return_periods), value) for value in self.place_and_hours), return_periods])

    def _estimates(self, return_periods: Floats, weigh_doubts: bool = False) -> Estimates:
        return self.estimator.estimate(self.basis, self._asked(return_periods), weigh_doubts=weigh_doubts)

    def _factors(self, warming: Warming | None) -> tuple[Floats, str | None, bool]:
        """By end of the range, year and variate, with their source and whether the life outlasts the scenario.

        A factor varies with rarity where it is raised to keep the durations in order.
        """
        variates = self._curve[0]
        if warming is None:
            return np.array([1, np.nan, np.nan])[:, None, None], None, False
        allowance, coarse = (
            Allowance(self.estimator, self.basis, warming),
            np.append(variates[:-1:_COARSER], variates[-1]),
        )
        amounts, is_held = np.array([warming.warming_k or 0.0]), False
        if warming.scenario is not None:
            last = self.estimator.archive.warming.scenario(warming.scenario, self.years[:1]).years[-1]
            amounts, is_held = np.minimum(self.years, last), self.years[-1] > last
        asked = self._asked(np.tile(return_period_of(coarse), len(amounts)))
        found = allowance.columns(asked, asked.return_period, np.repeat(amounts, len(coarse)))
        tables = (found[f"climate_factor{end}"].reshape(len(amounts), -1) for end in ("", "_lower", "_upper"))
        factors = np.array([[np.interp(variates, coarse, own) for own in table] for table in tables])
        return factors, allowance.source(None if warming.scenario else amounts[0]), is_held
