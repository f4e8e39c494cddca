"""Storm shapes that do not depend on the depth: published ones, and any that is given as a table."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.hyetographs.ordinates import HUFF_PERCENT, NRCS_STEPS

# a and b of the Flood Estimation Handbook's 75% winter and 50% summer profiles.
HANDBOOK_PROFILES = {"winter": (0.060, 1.026), "summer": (0.100, 0.815)}


@dataclass(frozen=True, eq=False)
class Shape:
    """The share of the depth that has fallen by each share of the duration. Rain is steady between the ordinates."""

    times: Floats
    fallen: Floats
    source: str = ""
    step_minutes: int | None = None
    """That of its table, if it has one of its own."""

    @classmethod
    def of_steps(cls, depths: Floats, source: str = "", step_minutes: int | None = None) -> Self:
        """Build a shape from the depths that fall in equal steps, in any unit."""
        fallen = np.append(0.0, np.cumsum(depths))
        return cls(np.linspace(0, 1, len(fallen)), fallen / fallen[-1], source, step_minutes)

    def fallen_by(self, times: Floats) -> Floats:
        """Give the share of the depth that has fallen by each share of the duration."""
        return np.interp(times, self.times, self.fallen)

    def shares(self, steps: int) -> Floats:
        """Give the share of the depth that falls in each of so many equal steps."""
        return np.maximum(np.diff(self.fallen_by(np.linspace(0, 1, steps + 1))), 0)

    def wettest(self, length: float) -> float:
        """Give the greatest share of the depth in any window whose length is that share of the duration."""
        starts = np.concatenate([self.times, self.times - length])
        return float(np.max(self.fallen_by(starts + length) - self.fallen_by(starts)))


def handbook_central_share(central: Floats, season: str) -> Floats:
    """Give the share of the depth in the central share x of a Flood Estimation Handbook profile.

    It is (1 - a^z) / (1 - a), where z = x^b, and a and b are those of the season.
    """
    a, b = HANDBOOK_PROFILES[season]
    return (1 - a ** (central**b)) / (1 - a)


def _handbook(season: str) -> Shape:
    """Tabulate the Flood Estimation Handbook's symmetric profile for a season."""
    times = np.linspace(0, 1, 14_401)  # So fine that the lines between them are the formula to five figures.
    fallen = 0.5 + np.sign(times - 0.5) * handbook_central_share(np.abs(2 * times - 1), season) / 2
    return Shape(times, fallen, f"the Flood Estimation Handbook's {season} profile")


def _nrcs(name: str) -> Shape:
    """Build one of the NRCS's 24-hour shapes from its six-minute steps."""
    family, _, kind = name.partition("_")
    source = f"NRCS type {kind.upper()}" if family == "nrcs" else f"NRCS's NOAA {kind.upper()}"
    return Shape.of_steps(np.array(NRCS_STEPS[name].split(), float), source, 6)


def _huff(quartile: int) -> Shape:
    """Build Huff's median curve for the storms that are wettest in one quarter."""
    return Shape.of_steps(
        np.diff(np.array(HUFF_PERCENT[quartile], float)), f"Huff's median curve for quartile {quartile}"
    )


PUBLISHED = {
    **{name: _nrcs(name) for name in NRCS_STEPS},
    **{f"huff_{quartile}": _huff(quartile) for quartile in HUFF_PERCENT},
    **{f"feh_{season}": _handbook(season) for season in HANDBOOK_PROFILES},
}
