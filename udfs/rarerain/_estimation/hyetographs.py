"""Design storms of one duration: depths spread over time by a pattern, many storms at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.patterns import Shapes
from rarerain._estimation.storm_depths import Depths, DepthsFor
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.hyetographs.nested import NESTED, curve_through
from rarerain._statistics.hyetographs.shapes import Shape
from rarerain._status import Status
from rarerain._terms.storms import MOST_STEPS, MUCH_RARER, USUAL_STEPS

_STEPS_OF_A_SMOOTH_SHAPE = 24
_OF_THE_FACTOR = Status.OUTSIDE_FORMULA, Status.TOO_FEW_READINGS, Status.TOO_MANY_READINGS
_MOST_STEPS_AT_ONCE = 30_000_000


class Storms(NamedTuple):
    """Some of the storms asked for, which share a step."""

    rows: Ints
    depths_mm: Floats
    """A column for each step. A storm that cannot be made has one, of NaN."""
    about: dict[str, Any]
    """Other columns of `hyetograph`, each with one value for all these storms or one for each."""


@dataclass(frozen=True)
class StormMaker:
    """Makes storms of one duration, one for each return period in years, from the depths that `depths_for` gives."""

    minutes: Floats
    """The durations of the depths, of which the last is the storm's."""
    depths_for: DepthsFor
    return_period: Floats
    step_minutes: int | None

    @property
    def duration(self) -> int:
        """The length of the storms, in minutes."""
        return int(self.minutes[-1])

    def nested(self, pattern: str, peak_at: float | None) -> Iterator[Storms]:
        """Storms that set the increments of their own depth-duration curve round a peak, in mm for each step.

        A storm has the gravest status of any duration from its step to its own.
        """
        depths = self.depths_for(self.minutes, self.return_period, True)
        # The first duration from which each storm has every depth.
        firsts = np.cumsum(np.isnan(depths.depth_mm)[:, ::-1], axis=1).astype(bool).sum(axis=1)
        for first in np.unique(firsts):
            rows = np.flatnonzero(firsts == first)
            if first == len(self.minutes):
                yield _lacking(rows, depths.status[rows, -1])
                continue
            step = self.step_minutes or self._finest_step(int(self.minutes[first]))
            if not step or step < self.minutes[first]:
                why = depths.status[rows, first - 1]
                yield _lacking(rows, np.where(np.isin(why, _OF_THE_FACTOR), why, Status.STEP_TOO_SHORT))
                continue
            used = np.ix_(rows, np.arange(np.searchsorted(self.minutes, step, "right") - 1, len(self.minutes)))
            curve = curve_through(self.minutes[used[1][0]], depths.depth_mm[used])
            about = {"status": depths.status[used].max(axis=1), "extrapolated": depths.extrapolated[used].max(axis=1)}
            steps = self._steps(step, 1)
            yield Storms(
                rows,
                NESTED[pattern](curve, step, steps, peak_at),
                {"step_minutes": step, **about, **depths.allowance_of(rows)},
            )

    def shaped(self, shapes_by_storm: list[Shapes]) -> Iterator[Storms]:
        """One storm for each shape. Each is checked for a burst much rarer than itself."""
        whole = self.depths_for(self.minutes[-1:], self.return_period, True)
        depths = Depths(whole.depth_mm[:, 0], whole.status[:, 0], whole.extrapolated[:, 0], whole.allowance)
        rarer_mm, groups = self._much_rarer_mm(), dict[Shapes | None, list[int]]()
        for row, shapes in enumerate(shapes_by_storm):
            groups.setdefault(None if np.isnan(depths.depth_mm[row]) else shapes, []).append(row)
        for key, members in groups.items():
            rows = np.array(members)
            if not key:
                yield _lacking(rows, depths.status[rows] if key is None else Status.TOO_FEW_BURSTS)
                continue
            step = self.step_minutes or min(shape.step_minutes or self._smooth_step() for shape in key)
            for member, shape in enumerate(key, 1):
                shares = shape.shares(self._steps(step, len(key)))
                burst = self._rarest_burst(shares, depths.depth_mm[rows], rarer_mm[rows])
                is_news = ~np.isnan(burst["burst_mm"]) & (depths.status[rows] <= Status.EXTRAPOLATED)
                status = np.where(is_news, Status.RARER_BURST, depths.status[rows])
                about = {"status": status, "extrapolated": depths.extrapolated[rows], "step_minutes": step, **burst}
                yield Storms(
                    rows,
                    depths.depth_mm[rows, None] * shares,
                    about | {"member": member, "source": shape.source} | depths.allowance_of(rows),
                )

    def _much_rarer_mm(self) -> Floats:
        """At each shorter duration, the depth that is passed a fifth as often as the storm's."""
        if len(self.minutes) == 1:
            return np.empty((len(self.return_period), 0))
        rarer = -1 / np.expm1(np.log1p(-1 / self.return_period) / MUCH_RARER)
        return self.depths_for(self.minutes[:-1], rarer, False).depth_mm

    def _rarest_burst(self, shares: Floats, depth_mm: Floats, rarer_mm: Floats) -> dict[str, Floats]:
        storm = Shape.of_steps(shares)
        bursts_mm = depth_mm[:, None] * [storm.wettest(minutes / self.duration) for minutes in self.minutes]
        # The storm's own duration stands last, with an excess of nothing.
        excess = np.column_stack([np.nan_to_num(bursts_mm[:, :-1] / np.maximum(rarer_mm, 1e-9) - 1), 0 * depth_mm])
        worst, is_rarer = excess.argmax(axis=1), np.where(excess.max(axis=1) > 0, 1.0, np.nan)
        return {
            "burst_minutes": is_rarer * self.minutes[worst],
            "burst_mm": is_rarer * bursts_mm[np.arange(len(worst)), worst],
        }

    def _finest_step(self, shortest: int) -> int | None:
        """No finer than five minutes if the storm is long enough for that. None if it would have only one step."""
        usable = [step for step in range(shortest, self.duration // 2 + 1) if not self.duration % step]
        return min(usable, key=lambda step: (step not in USUAL_STEPS, step < 5, step), default=None)

    def _smooth_step(self) -> int:
        most = self.duration / _STEPS_OF_A_SMOOTH_SHAPE
        return max(step for step in USUAL_STEPS if not self.duration % step and (step == 1 or step <= most))

    def _steps(self, step_minutes: int, members: int) -> int:
        steps = self.duration // step_minutes
        if steps > MOST_STEPS or steps * members * len(self.return_period) > _MOST_STEPS_AT_ONCE:
            raise ArgumentError(
                f"With steps of {step_minutes} min, that is over the limit of {MOST_STEPS:,} steps in a storm or "
                f"{_MOST_STEPS_AT_ONCE:,} in one batch of storms. Choose a longer step_minutes."
            )
        return steps


def _lacking(rows: Ints, status: Any) -> Storms:
    return Storms(rows, np.full((len(rows), 1), np.nan), {"status": status})
