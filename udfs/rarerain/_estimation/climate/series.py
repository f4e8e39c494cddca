"""The warming series of a store: the published ones, and any that were loaded in their place or beside them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._sql import rows, run
from rarerain._statistics.arrays import Floats
from rarerain._statistics.climate.series import OBSERVED, SCENARIOS, Observed, Scenario
from rarerain._store.reading import Snapshot
from rarerain._terms.warming import scenario_key

# A scenario must meet the observed series this closely, if it starts early enough to tell. The usual slip, of
# 1961-1990 for 1850-1900, is 0.36 K.
_JOIN_K, _LAST_YEAR_OF_A_JOIN = 0.25, 2035


@dataclass(frozen=True)
class WarmingSeries:
    """The observed warming and the scenarios, in kelvin above one baseline. Scenarios are known by `scenario_key`."""

    observed: Observed
    scenarios: dict[str, Scenario]
    middle_of_year: float
    """What to add to the name of a water year, to place it among calendar years."""

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        """The published series, with any that the store has loaded added or put in their place."""
        with snapshot.connection.cursor() as connection:
            loaded = rows(run(connection, "queries/warming_series"))
        observed, scenarios, year = (
            OBSERVED,
            {scenario_key(name): one for name, one in SCENARIOS.items()},
            snapshot.settings.year,
        )
        for series in loaded:
            years, *kelvin = (np.array(series[name], float) for name in ("years", "central_k", "lower_k", "upper_k"))
            if series["scenario"] == "observed":
                observed = OBSERVED.replaced_by(series["file_name"], years, kelvin[0])
            else:
                scenarios[scenario_key(series["scenario"])] = Scenario(
                    series["scenario"], series["file_name"], years, np.array(kelvin)
                )
        return cls(observed, scenarios, (year.start_month - 1) / 12 - year.name_offset)

    def of_water_years(self, years: Any) -> Floats:
        """The observed warming in kelvin, at the middle of each water year."""
        return self.observed.at(years + self.middle_of_year)

    def origin_of(self, scenario: Scenario) -> str:
        """One that starts too late to be checked against the observed series says what is taken for granted."""
        baseline = "1850-1900" if self.observed is OBSERVED else f"the baseline of {self.observed.source}"
        return scenario.source + f", taken to count from {baseline}" * bool(scenario.years[0] > _LAST_YEAR_OF_A_JOIN)

    def gap_at_join(self, scenario: Scenario) -> tuple[float, float] | None:
        """A year, and how far the scenario is then from the observed series, if that is too far."""
        meets = min(max(scenario.years[0], 2020), scenario.years[-1])
        gap = float(scenario.at(meets)[0] - self.observed.at(meets))
        return (meets, gap) if meets <= _LAST_YEAR_OF_A_JOIN and abs(gap) > _JOIN_K else None

    def scenario(self, name: str, years: Floats) -> Scenario:
        """One that covers those years, and counts from the same baseline as the observed series."""
        if scenario_key(name) not in self.scenarios:
            known = ", ".join(one.name for one in self.scenarios.values())
            raise ArgumentError(
                f"scenario must be one of {known}, not {name!r}. `rarerain load` takes one of your own."
            )
        found = self.scenarios[scenario_key(name)]
        first, last = found.years[[0, -1]]
        for outside in years[(years < first) | (years > last)][-1:]:
            raise ArgumentError(
                f"{found.name} runs from {first:.0f} to {last:.0f}, so it has no year {outside:.0f}. "
                "Choose another year, give warming_k, or load a scenario that reaches it."
            )
        if join := self.gap_at_join(found):
            meets, gap = join
            raise ArgumentError(
                f"In {meets:.0f}, {found.name} ({found.source}) is {gap:+.2f} K from the observed warming "
                f"({self.observed.source}), so they count from different baselines or places. Load an observed series "
                "and a scenario that agree. The published ones are global, and count from 1850-1900."
            )
        return found
