"""The design depths that storms are made from: each storm's own, and those of all shorter durations."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from rarerain._estimation.catchment_depths import design_rainfall
from rarerain._estimation.catchments import Catchment
from rarerain._estimation.climate.allowances import Allowance, warmed
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._estimation.frequent import put_frequent_depths
from rarerain._statistics.arrays import Floats, Ints
from rarerain._terms.warming import WARMED_COLUMNS, Warming

# Only in a gap of this ratio can a duration have the status "wide gap in durations".
_WIDE_GAP = 30
_MOST_ENDS = 400


class Depths(NamedTuple):
    """A row for each storm and a column for each duration."""

    depth_mm: Floats
    status: Ints
    extrapolated: Floats
    allowance: dict[str, Any]
    """The columns that tell of warming, for the last duration alone."""

    @classmethod
    def of(cls, table: Mapping[str, Any], shaped: Callable[[Any], Any]) -> Self:
        """From the columns of a design table, each of which `shaped` turns into storms by durations."""
        allowance = {name: shaped(table[name])[:, -1] for name in WARMED_COLUMNS if name in table}
        return cls(shaped(table["depth_mm"]), shaped(table["status"]), shaped(table["extrapolated"]), allowance)

    def allowance_of(self, rows: Ints) -> dict[str, Any]:
        """The columns that tell of warming, for those storms."""
        return {name: values[rows] for name, values in self.allowance.items()}


DepthsFor = Callable[[Floats, Floats, bool], Depths]
"""From durations in minutes, each storm's return period, and whether the statuses must weigh the doubts."""


def durations_within(held: Sequence[int], minutes: int, step_minutes: int | None) -> Floats:
    """The durations in minutes between which the design table runs straight on log scales, up to the storm's own."""
    gaps = [round((short * long) ** 0.5) for short, long in pairwise(held) if long > _WIDE_GAP * short]
    return np.array(sorted({one for one in (*held, *gaps, minutes, step_minutes or minutes) if one <= minutes}), float)


def durations_by_step(held: Sequence[int], minutes: int, step_minutes: int | None) -> Floats:
    """Those and the ends of the steps too, for a reduction formula, which bends between the durations held."""
    step = step_minutes or min([*held, minutes])
    ends = (
        np.rint(np.geomspace(1, minutes // step, _MOST_ENDS))
        if minutes > _MOST_ENDS * step
        else np.arange(1, minutes // step + 1)
    )
    return np.union1d(durations_within(held, minutes, step_minutes), step * ends)


def at_places(
    estimator: Estimator,
    basis: Basis,
    latitude: Floats,
    longitude: Floats,
    from_peaks: bool,
    warming: Warming | None,
    threads: int,
) -> DepthsFor:
    """A function that gives design depths in mm for storms at these places, one storm to a place."""

    def depths_for(minutes: Floats, return_period: Floats, weigh_doubts: bool) -> Depths:
        storm, column = np.divmod(np.arange(len(latitude) * len(minutes)), len(minutes))
        asked = Asked(latitude[storm], longitude[storm], minutes[column] / 60, return_period[storm])
        estimates = estimator.estimate(basis, asked, threads, weigh_doubts)
        counted = put_frequent_depths(estimator, basis, asked, from_peaks & (asked.return_period < 2), estimates)
        table = vars(estimates)
        if warming:
            table = warmed(
                table, Allowance(estimator, basis, warming).columns(asked, estimates.depth_mm, counted=counted == 1)
            )
        return Depths.of(table, lambda column: column.reshape(-1, len(minutes)))

    return depths_for


def over_catchment(
    estimator: Estimator, basis: Basis, catchment: Catchment, from_peaks: bool, warming: Warming | None
) -> DepthsFor:
    """A function that gives areal design depths in mm for storms over a catchment."""

    def depths_for(minutes: Floats, return_period: Floats, weigh_doubts: bool) -> Depths:
        periods, of_storm = np.unique(return_period, return_inverse=True)
        table = design_rainfall(
            catchment,
            estimator,
            basis,
            (minutes / 60).tolist(),
            periods.tolist(),
            periods[from_peaks & (periods < 2)].tolist(),
            warming,
        )
        return Depths.of(table, lambda column: column.reshape(len(minutes), -1).T[of_storm])

    return depths_for
