"""A catchment's shape, swept over a region of an archive of gridded rainfall."""

import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rarerain._errors import ArgumentError, InputError
from rarerain._readers.rain_grids import RainGrids
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.sliding import sliding_factors
from rarerain._statistics.transposition.centres import Uniform
from rarerain._statistics.transposition.fields import Footprint, catchment_means, cell_areas_km2, window_sums
from rarerain._wording import duration_text

_VALUES_AT_A_TIME = 2**21
_MOST_VALUES_IN_A_WINDOW = 15_000_000
# Steps are joined while a duration keeps this many. Finer ones would cost memory, and add under 0.5% to a depth.
_ENOUGH_STEPS = 48
_LEAST_COVER = 0.99
_MOST_STRETCH = 1.25


class Piece(NamedTuple):
    """Consecutive windows of the duration. Rows are steps or windows, and columns are placings."""

    first: int
    means_mm: Floats
    totals_mm: Floats
    points_mm: Floats
    """As `means_mm`, for single cells."""
    point_totals_mm: Floats


class Sweep:
    """A placing is known by its spot: the cell that lies under the catchment's centroid."""

    def __init__(
        self, grids: RainGrids, outline: Outline, region: Outline | None, duration_hours: float, sliding: str
    ) -> None:
        self.grids, self.outline = grids, outline
        self._choose_steps(round(60 * duration_hours), sliding)
        footprint = Footprint.of(outline, grids.latitude, grids.longitude)
        if not footprint or footprint.covered_share < _LEAST_COVER:
            raise InputError(
                f"{grids.name}: it covers {footprint.covered_share if footprint else 0:.0%} of the catchment, which "
                f"is at {outline.centre[0]:g}, {outline.centre[1]:g}. Its cells lie from {grids.latitude.min():.2f} "
                f"to {grids.latitude.max():.2f} north, and {grids.longitude.min():.2f} to {grids.longitude.max():.2f} "
                "east. Give a grid that holds the whole catchment."
            )
        self._weights, middle, size = footprint.weights, footprint.middle, footprint.weights.shape
        placeable = tuple(
            slice(middle[axis], grids.latitude.shape[axis] - size[axis] + 1 + middle[axis]) for axis in (0, 1)
        )
        # Counted by the corner of the catchment's block.
        rows, columns = np.nonzero(self._inside(region, grids.latitude[placeable], grids.longitude[placeable]))
        is_home = (rows == footprint.corner[0]) & (columns == footprint.corner[1])
        if not is_home.any():
            raise ArgumentError("The catchment's centroid lies outside the region. Draw the region round it.")
        self.home = int(is_home.argmax())
        self._window = slice(rows.min(), rows.max() + size[0]), slice(columns.min(), columns.max() + size[1])
        self._corners = rows - rows.min(), columns - columns.min()
        self._middles = self._corners[0] + middle[0], self._corners[1] + middle[1]
        latitude, longitude = grids.latitude[self._window], grids.longitude[self._window]
        self._cells = latitude.size
        if self._cells * self.window_steps > _MOST_VALUES_IN_A_WINDOW:
            raise InputError(
                f"{grids.name}: {self._cells:,} cells for {self.window_steps} steps are too many to hold at once. Give "
                f"a --region of under {_MOST_VALUES_IN_A_WINDOW // self.window_steps:,} cells, or a coarser grid."
            )
        self.latitude, self.longitude = latitude[self._middles], longitude[self._middles]
        self.areas_km2 = cell_areas_km2(grids.latitude, grids.longitude)[self._window][self._middles]
        if outline.area_km2 < self.areas_km2[self.home] / 2:
            logging.getLogger("rarerain").warning(
                "%s: the catchment is smaller than its cells of %.3g km2, whose mean depths are too low for it.",
                grids.name,
                self.areas_km2[self.home],
            )
        if (stretch := np.exp(np.abs(np.log(self.areas_km2 / self.areas_km2[self.home])).max())) > _MOST_STRETCH:
            logging.getLogger("rarerain").warning(
                "%s: its cells differ in area from the catchment's by a factor of up to %.2f, and storms moved from "
                "there are stretched as much. Give a smaller --region.",
                grids.name,
                stretch,
            )

    def pieces(self, first: int, end: int, sample: Ints | None = None) -> Iterator[Piece]:
        """For a range of windows, with the single cells at a `sample` of the spots."""
        sample = np.zeros(0, np.int64) if sample is None else sample
        size, last_step = max(_VALUES_AT_A_TIME // self._cells, self.window_steps // 2, 1), end + self.window_steps - 1
        means, points, step = np.empty((0, len(self.latitude))), np.empty((0, len(sample))), first
        while step < last_step:
            stop = min(step + size + self.window_steps - 1 - len(means), last_step)
            more_means, more_points = zip(*self._read(step, stop, sample), strict=True)
            means, points = np.concatenate([means, *more_means]), np.concatenate([points, *more_points])
            totals = window_sums(means, self.window_steps)
            yield Piece(stop - len(means), means, totals, points, window_sums(points, self.window_steps))
            means, points, step = means[len(totals) :].copy(), points[len(totals) :], stop

    def whole_windows(self) -> Flags:
        """Whether the files have each window, though its values may be missing."""
        held = self.grids.held[: self.steps * self._joined].reshape(-1, self._joined).all(axis=1)
        return ~np.isnan(window_sums(np.where(held, 0.0, np.nan), self.window_steps))

    def starts(self, steps: Any) -> Any:
        """When each begins, in the grid's own time."""
        return (self.grids.start + steps * np.timedelta64(self.step_minutes, "m")).astype("datetime64[s]")

    def _read(self, first: int, end: int, sample: Ints) -> Iterator[tuple[Floats, Floats]]:
        size = max(_VALUES_AT_A_TIME // (self._cells * self._joined), 1)
        for step in range(first, end, size):
            rain_mm = self.grids.read(step * self._joined, min(step + size, end) * self._joined, self._window)
            if self._joined > 1:
                rain_mm = rain_mm.reshape(-1, self._joined, *rain_mm.shape[1:]).sum(axis=1)
            rain_mm *= self._factor
            rows, columns = (index[sample] for index in self._middles)
            yield catchment_means(rain_mm, self._weights)[:, *self._corners], rain_mm[:, rows, columns]

    def _choose_steps(self, minutes: int, sliding: str) -> None:
        grids, duration = self.grids, duration_text(minutes / 60)
        held, over = divmod(minutes, grids.step_minutes)
        if over or not held:
            raise InputError(
                f"{grids.name}: its steps are of {duration_text(grids.step_minutes / 60)}, which do not make up "
                f"{duration}. Give a --duration that is a whole number of them."
            )
        if held > grids.steps:
            raise InputError(
                f"{grids.name}: it covers {duration_text(grids.steps * grids.step_minutes / 60)}, which is less than "
                f"{duration}. Give a shorter --duration."
            )
        self._joined = max(count for count in range(1, max(held // _ENOUGH_STEPS, 1) + 1) if not held % count)
        self.step_minutes, self.window_steps = grids.step_minutes * self._joined, held // self._joined
        self.steps = grids.steps // self._joined
        self._factor = (
            1.0 if sliding == "none" else float(sliding_factors(sliding, minutes, np.array(self.step_minutes)))
        )

    def _inside(self, region: Outline | None, latitude: Floats, longitude: Floats) -> Flags:
        if region is None:
            return np.ones(latitude.shape, np.bool_)
        uniform = Uniform(region)
        north = uniform.extent()[0]
        inside = (latitude >= north.min() - 0.1) & (latitude <= north.max() + 0.1)
        inside[inside] = uniform.density(latitude[inside], longitude[inside]) > 0
        return inside
