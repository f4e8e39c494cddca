"""Global warming by year, as observed and in scenarios."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.climate.published import OBSERVED_K, OBSERVED_YEARS, SCENARIO_K, SCENARIO_YEARS

_YEARS = np.arange(1000.0, 2101)
_SMOOTHED_OVER_YEARS = 5


@dataclass(frozen=True)
class Scenario:
    """A path of future global warming, in kelvin above 1850-1900."""

    name: str
    source: str
    years: Floats
    kelvin: Floats
    """The centre and the two ends of its range, in rows."""

    def at(self, years: Floats | float) -> Floats:
        """Interpolate the central warming and the two ends of its range, in kelvin, at some years."""
        return np.array([np.interp(years, self.years, row) for row in self.kelvin])


@dataclass(frozen=True)
class Observed:
    """The observed global warming of each year in kelvin above 1850-1900, smoothed so that it holds no weather."""

    source: str
    kelvin: Floats
    """For every year from 1000 to 2100."""

    def at(self, years: Floats | float) -> Floats:
        """Interpolate the warming in kelvin at some years."""
        return np.asarray(np.interp(years, _YEARS, self.kelvin))

    def replaced_by(self, source: str, years: Floats, kelvin: Floats) -> Self:
        """Give another series in place of this one, with their difference smoothed over five years.

        Beyond its ends, the new series rises and falls as this one does.
        """
        apart = np.interp(every := np.arange(years[0], years[-1] + 1), years, kelvin) - self.at(every)
        window = np.ones(min(_SMOOTHED_OVER_YEARS, len(every)))
        smooth = np.convolve(apart, window, "same") / np.convolve(np.ones(len(every)), window, "same")
        return type(self)(source, self.kelvin + np.interp(_YEARS, every, smooth))


def _published(name: str) -> Scenario:
    """Build one of the IPCC's scenarios, with its last step carried on from 2099 to 2100."""
    years, kelvin = np.array(SCENARIO_YEARS, float), np.array(SCENARIO_K[name])
    kelvin[:, -1] += (kelvin[:, -1] - kelvin[:, -2]) / (years[-1] - years[-2])
    return Scenario(name, "IPCC AR6", np.append(years[:-1], 2100), kelvin)


SCENARIOS = {name: _published(name) for name in SCENARIO_K}

# After its last year it rises as the middle scenario does. All of them agree for the next decade.
_SINCE = SCENARIOS["SSP2-4.5"].at(np.maximum(_YEARS, OBSERVED_YEARS[-1]))[0]
OBSERVED = Observed(
    "Indicators of Global Climate Change 2024",
    np.interp(_YEARS, OBSERVED_YEARS, np.array(OBSERVED_K.split(), float)) + _SINCE - _SINCE[0],
)
