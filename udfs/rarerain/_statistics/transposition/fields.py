"""Gridded rain as a catchment would feel it at every placing (Wilson and Foufoula-Georgiou 1990, equations 1 and 2).

Moving a storm over the catchment is the same as moving the catchment under the storm, so one convolution gives every
placing at once. A placing is a shift by whole cells.
"""

import bisect
from typing import NamedTuple

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import fftconvolve

from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, unit_vectors

# The mean of the cells that were observed stands for the catchment's if they cover this much of it. So do steps.
_LEAST_OBSERVED = 0.9
# Rows and columns that the catchment only grazes are left out of its block.
_SLIVER = 1e-3


class Footprint(NamedTuple):
    """A catchment on a grid."""

    weights: Floats
    """The share of it in each cell of the smallest block that holds it."""
    corner: tuple[int, int]
    """The first row and column of that block."""
    covered_share: float

    @classmethod
    def of(cls, outline: Outline, latitude: Floats, longitude: Floats) -> "Footprint | None":
        """Lay a catchment on a grid of cell centres in degrees, or give None if the grid misses it.

        The cells may lie at any angle.
        """
        vectors, (north, east) = _vectors(latitude, longitude), outline.centre
        away_km = EARTH_RADIUS_KM * np.linalg.norm(
            vectors - unit_vectors(np.array([north]), np.array([east]))[0], axis=-1
        )
        diagonal_km = np.hypot(*(np.linalg.norm(step, axis=-1) for step in _steps_km(vectors)))
        rows, columns = np.nonzero(
            away_km <= np.hypot(*np.ptp(np.reshape(outline.shape.bounds, (2, 2)), axis=0)) + diagonal_km
        )
        if not len(rows):
            return None
        top, left = max(rows.min() - 1, 0), max(columns.min() - 1, 0)
        near = slice(top, rows.max() + 2), slice(left, columns.max() + 2)
        centres = outline.project(latitude[near].ravel(), longitude[near].ravel()).reshape(*latitude[near].shape, 2)
        shares = shapely.area(shapely.intersection(cells := _cells(centres), outline.shape)) / outline.area_km2
        if outline.area_km2 < shapely.area(cells).mean():  # To blend the cells that it straddles would only lower it.
            shares = shares.sum() * (np.arange(shares.size) == shares.argmax()).reshape(shares.shape)
        rows, columns = np.nonzero(shares > _SLIVER * shares.max())
        if not len(rows):
            return None
        weights = shares[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        return cls(weights / weights.sum(), (top + rows.min(), left + columns.min()), shares.sum())

    @property
    def middle(self) -> tuple[int, int]:
        """The cell of the block that holds its centroid. A placing is known by where this lies."""
        row, column = (round((self.weights * index).sum()) for index in np.indices(self.weights.shape))
        return row, column


def cell_areas_km2(latitude: Floats, longitude: Floats) -> Floats:
    """Give the area of each cell of a grid, as the parallelogram of its steps to the next row and column."""
    down, across = _steps_km(_vectors(latitude, longitude))
    return np.linalg.norm(np.cross(down, across), axis=-1)


def catchment_means(rain_mm: Floats, weights: Floats) -> Floats:
    """Give the catchment's mean depth in mm for each step and placing (equation 1).

    It is NaN where over a tenth of the catchment is missing, which is never taken as dry.
    """
    missing, flipped = np.isnan(rain_mm), weights[None, ::-1, ::-1]
    known = np.where(missing, 0, rain_mm)
    means = np.zeros((len(rain_mm), *(np.array(rain_mm.shape[1:]) - weights.shape + 1)))
    if (wet := known.any(axis=(1, 2))).any():
        means[wet] = np.maximum(fftconvolve(known[wet], flipped, "valid", axes=(1, 2)).round(9), 0)
    if (gappy := np.flatnonzero(missing.any(axis=(1, 2)))).size:
        # Radars leave the same ground unseen for hours on end, so each pattern of gaps is convolved once.
        is_new = np.append(True, (missing[gappy[1:]] != missing[gappy[:-1]]).any(axis=(1, 2)))
        observed = 1 - fftconvolve(missing[gappy[is_new]].astype(float), flipped, "valid", axes=(1, 2)).round(9)
        means[gappy] /= np.where(observed >= _LEAST_OBSERVED, observed, np.nan)[np.cumsum(is_new) - 1]
    return means


def window_sums(depths_mm: Floats, steps: int) -> Floats:
    """Sum each run of so many steps down the first axis, in mm.

    Missing steps take the mean of the others, but a run that lacks over a tenth of them is NaN.
    """
    missing = np.isnan(depths_mm)
    totals = _running(np.where(missing, 0, depths_mm), steps).round(7)
    if not missing.any():
        return totals
    observed = 1 - _running(missing.astype(np.int32), steps) / steps
    return totals / np.where(observed >= _LEAST_OBSERVED, observed, np.nan)


def wettest_windows(totals_mm: Floats) -> Ints:
    """Give the row of each column's greatest total (equation 2).

    Of several that tie it is the middle one, so that a short storm lies amid its window.
    """
    first, columns = totals_mm.argmax(axis=0), np.arange(totals_mm.shape[1])
    middle = (first + len(totals_mm) - 1 - totals_mm[::-1].argmax(axis=0)) // 2
    return np.where(totals_mm[middle, columns] == totals_mm[first, columns], middle, first)


def steps_of_windows(depths_mm: Floats, steps: int, firsts: Ints, placings: Ints) -> Floats:
    """Give the hyetograph in mm that starts at each of `firsts`, from a table of steps by placings.

    A missing step takes the mean of the others.
    """
    found = sliding_window_view(depths_mm, steps, axis=0)[firsts, placings]
    return np.where(np.isnan(found), np.nanmean(found, axis=1, keepdims=True), found)


def threshold_for(peaks_mm: Floats, steps: int, storms: int) -> float:
    """Lower a threshold in mm through the windows' peaks, and stop before it gives more than so many storms."""
    chosen, count, threshold = list[int](), 0, np.inf
    for window in np.argsort(-peaks_mm, kind="stable")[: np.count_nonzero(peaks_mm > 0)]:
        at = bisect.bisect(chosen, window)
        before, after = at and window - chosen[at - 1] <= steps, at < len(chosen) and chosen[at] - window <= steps
        are_one = before and after and chosen[at] - chosen[at - 1] <= steps
        count += 1 - bool(before) - after + bool(are_one)
        if count > storms:
            break
        chosen.insert(at, window)
        threshold = peaks_mm[window]
    return float(threshold)


def storm_spans(peaks_mm: Floats, steps: int, threshold_mm: float) -> list[tuple[int, int]]:
    """Give the first and last window of each storm. Windows that reach the threshold are one storm if they touch."""
    windows = np.flatnonzero(peaks_mm >= threshold_mm)
    runs = np.split(windows, np.flatnonzero(np.diff(windows) > steps) + 1)
    return [(int(run[0]), int(run[-1])) for run in runs if len(run)]


def _running(values: Floats, steps: int) -> Floats:
    """Sum each run of so many rows, as a difference of cumulative sums."""
    totals = np.zeros((len(values) + 1, *values.shape[1:]), values.dtype)
    for step, value in enumerate(values):  # NumPy's cumsum is several times slower down the first axis.
        np.add(totals[step], value, out=totals[step + 1, ...])
    return totals[steps:] - totals[:-steps]


def _vectors(latitude: Floats, longitude: Floats) -> Floats:
    """Turn a grid of latitudes and longitudes into a grid of unit vectors."""
    return unit_vectors(latitude.ravel(), longitude.ravel()).reshape(*latitude.shape, 3)


def _steps_km(vectors: Floats) -> list[Floats]:
    """Give the vectors from each cell to the next row, and to the next column."""
    return [EARTH_RADIUS_KM * np.gradient(vectors, axis=axis) for axis in (0, 1)]


def _cells(centres_km: Floats) -> shapely.Geometry:
    """Give each cell's polygon, whose corners each lie amid four centres."""
    wider = np.pad(centres_km, ((1, 1), (1, 1), (0, 0)), "reflect", reflect_type="odd")
    corners = (wider[:-1, :-1] + wider[1:, :-1] + wider[:-1, 1:] + wider[1:, 1:]) / 4
    return shapely.polygons(np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2))
