"""Finding the largest storms over a catchment's shape in an archive of gridded rainfall.

The archive is read twice, in pieces. The first reading keeps one number for each step, the greatest mean at any
placing. The second goes back to the storms alone.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rarerain._errors import InputError
from rarerain._statistics.arrays import Floats
from rarerain._statistics.transposition.fields import steps_of_windows, storm_spans, threshold_for, wettest_windows
from rarerain._statistics.transposition.watching import Ground
from rarerain._storms.sweep import Sweep
from rarerain._wording import counted

_STORMS_A_YEAR = 10
_MINUTES_A_YEAR = 365.25 * 1440
_LOWEST_SHARE_KEPT = 0.5
_CELLS_SAMPLED, _FEWEST_YEARS_CHECKED = 2500, 3
_POINT_CHANCES = (1 / 10, 1 / 25, 1 / 50, 1 / 100)
_POINT_DEPTHS_MM = np.geomspace(1, 10_000, 2000)
_PLACINGS = pa.schema(
    {
        "storm": pa.int32(),
        "spot": pa.int32(),
        "depth_mm": pa.float32(),
        "starts_at": pa.timestamp("s"),
        "steps_mm": pa.list_(pa.float32()),
    }
)


@dataclass(frozen=True)
class GriddedStorms:
    """A catalogue from grids: its storms, the ground and years that were watched, and figures for its check."""

    storms: list[dict[str, Any]]
    ground: Ground
    years: float
    threshold_mm: float
    point_depths_mm: list[float]
    """Depths at single cells, and below the share of whole years that reached each."""
    point_chances: list[float]


def gridded_storms(
    sweep: Sweep, placings: Path, threshold_mm: float | None, count: int | None, years: float | None
) -> GriddedStorms:
    """Write each storm's placings to a Parquet file, and return the rest of the catalogue."""
    spanned = sweep.steps * sweep.step_minutes / _MINUTES_A_YEAR
    if years is None and spanned < 0.99:
        raise InputError(
            f"{sweep.grids.name}: it covers {spanned * 365.25:,.1f} days, which cannot tell how often storms come. "
            "Give whole years, or say with --years how many years its storms stand for."
        )
    windows = int(sweep.whole_windows().sum())
    if windows + sweep.window_steps - 1 < sweep.grids.held.mean() * sweep.steps / 2:
        raise InputError(
            f"{sweep.grids.name}: its times have so many gaps that few durations are whole. If it leaves out the dry "
            "steps, give --absent-is-dry. Otherwise give a shorter --duration."
        )
    survey = _Survey(sweep, windows / years if years else _MINUTES_A_YEAR / sweep.step_minutes)
    if not survey.windows_seen.any() or not survey.peaks_mm.any():
        raise InputError(f"{sweep.grids.name}: no rain is known for a whole duration anywhere in the region.")
    watched = survey.windows_seen / (len(survey.peaks_mm) if years is None else windows)
    for message in _gaps(sweep, survey, watched, has_years=years is not None):
        logging.getLogger("rarerain").warning("%s: %s", sweep.grids.name, message)
    years = years or spanned
    threshold_mm = threshold_mm or threshold_for(
        survey.peaks_mm, sweep.window_steps, count or round(_STORMS_A_YEAR * years) + 1
    )
    if not (spans := storm_spans(survey.peaks_mm, sweep.window_steps, threshold_mm)):
        raise InputError(
            f"{sweep.grids.name}: the greatest mean depth is {survey.peaks_mm.max():.1f} mm. "
            "Give a lower --threshold-mm."
        )
    with pq.ParquetWriter(placings, _PLACINGS, compression="zstd") as writer:
        storms = [_write_storm(sweep, number, span, threshold_mm, writer) for number, span in enumerate(spans)]
    ground = Ground(sweep.latitude, sweep.longitude, sweep.areas_km2, watched)
    return GriddedStorms(storms, ground, years, float(np.float32(threshold_mm)), *survey.points.ladder())


class _Survey:
    """The first reading."""

    def __init__(self, sweep: Sweep, whole_year: float) -> None:
        """`whole_year` is how many windows a year has, or its season."""
        self.peaks_mm = np.zeros(sweep.steps - sweep.window_steps + 1)
        self.windows_seen = np.zeros(len(sweep.latitude), np.int64)
        sample = np.arange(0, len(sweep.latitude), 1 + len(sweep.latitude) // _CELLS_SAMPLED)
        self.points = _PointMaxima(len(sample), round(_MINUTES_A_YEAR / sweep.step_minutes), whole_year)
        rises = falls = 0
        for piece in sweep.pieces(0, len(self.peaks_mm), sample):
            self.peaks_mm[piece.first : piece.first + len(piece.totals_mm)] = np.fmax.reduce(
                piece.totals_mm, axis=1, initial=0
            )
            self.windows_seen += np.count_nonzero(~np.isnan(piece.totals_mm), axis=0)
            self.points.add(piece.first, piece.point_totals_mm)
            changes = np.diff(piece.points_mm, axis=0)
            rises, falls = rises + int((changes > 0).sum()), falls + int((changes < 0).sum())
        self.impossible_values, self.invalid_values = sweep.grids.impossible_values, sweep.grids.invalid_values
        if sweep.steps >= 12 and rises > 100 + 4 * falls:
            raise InputError(
                f"{sweep.grids.name}: its values rise {rises / max(falls, 1):,.0f} times as often as they fall, as "
                "running totals do. Give the rain of each step."
            )


class _PointMaxima:
    """A tally of the annual maxima of single cells, for the check against gauges."""

    def __init__(self, cells: int, windows_a_year: int, whole_year: float) -> None:
        self._enough = 0.9 * whole_year
        self._windows_a_year, self._tally = windows_a_year, np.zeros(len(_POINT_DEPTHS_MM) + 1, np.int64)
        self._greatest_mm, self._seen = np.zeros(cells), np.zeros(cells, np.int64)
        self._year = self._whole_years = 0

    def add(self, first: int, totals_mm: Floats) -> None:
        years = (first + np.arange(len(totals_mm))) // self._windows_a_year
        for year in np.unique(years):
            if year != self._year:
                self._close_year()
            self._year, own = year, totals_mm[years == year]
            self._greatest_mm = np.fmax(self._greatest_mm, np.fmax.reduce(own, axis=0))
            self._seen += np.count_nonzero(~np.isnan(own), axis=0)

    def ladder(self) -> tuple[list[float], list[float]]:
        """Empty with fewer than three whole years."""
        self._close_year()
        if self._whole_years < _FEWEST_YEARS_CHECKED:
            return [], []
        chances = 1 - np.cumsum(self._tally)[:-1] / self._tally.sum()
        rungs = np.unique(np.searchsorted(-chances, -np.array(_POINT_CHANCES)).clip(max=len(chances) - 1))
        return _POINT_DEPTHS_MM[rungs].tolist(), chances[rungs].tolist()

    def _close_year(self) -> None:
        whole = self._greatest_mm[self._seen >= self._enough]
        self._whole_years += bool(len(whole))
        self._tally += np.bincount(np.searchsorted(_POINT_DEPTHS_MM, whole, "right"), minlength=len(self._tally))
        self._greatest_mm[:], self._seen[:] = 0, 0


def _write_storm(sweep: Sweep, number: int, span: tuple[int, int], threshold_mm: float, writer: Any) -> dict[str, Any]:
    """Each placing takes the storm's wettest window there, which need not be that of its centre."""
    steps, spots = sweep.window_steps, np.arange(len(sweep.latitude))
    depths_mm, firsts = np.zeros(len(spots)), np.zeros(len(spots), np.int64)
    hyetographs = np.zeros((len(spots), steps), np.float32)
    for piece in sweep.pieces(span[0], span[1] + 1):
        totals_mm = np.nan_to_num(piece.totals_mm)
        best = wettest_windows(totals_mm)
        better = np.flatnonzero(totals_mm[best, spots] > depths_mm)
        depths_mm[better], firsts[better] = totals_mm[best[better], better], piece.first + best[better]
        hyetographs[better] = steps_of_windows(piece.means_mm, steps, best[better], better)
    kept = np.flatnonzero(depths_mm >= _LOWEST_SHARE_KEPT * threshold_mm)
    is_traced = depths_mm[kept].astype(np.float32) >= np.float32(threshold_mm)
    traced = pa.ListArray.from_arrays(
        np.append(0, np.cumsum(steps * is_traced)).astype(np.int32), hyetographs[kept[is_traced]].ravel()
    )
    columns = [np.full(len(kept), number), kept, depths_mm[kept].astype(np.float32), sweep.starts(firsts[kept]), traced]
    writer.write_table(pa.table(columns, schema=_PLACINGS))
    centre = depths_mm.argmax()
    starts_at = sweep.starts(firsts[centre]).item()
    return {
        "storm_id": f"{starts_at:%Y-%m-%d %H:%M}",
        "occurred_on": starts_at.date(),
        "latitude": round(float(sweep.latitude[centre]), 4),
        "longitude": round(float(sweep.longitude[centre]), 4),
        "area_km2": sweep.outline.area_km2,
        "depth_mm": float(np.float32(depths_mm[centre])),
    }


def _gaps(sweep: Sweep, survey: _Survey, watched: Floats, has_years: bool) -> Iterator[str]:
    grids = sweep.grids
    if absent := int(np.sum(~grids.held)):
        meaning = (
            "The steps that it holds stand for the --years."
            if has_years
            else "They count as not watched. If they are the season without storms, give --years, or storms will "
            "seem too common."
        )
        yield (
            f"there are gaps in time, with {absent:,} of {grids.steps:,} steps absent. "
            f"{meaning} If they were dry, give --absent-is-dry."
        )
    if survey.impossible_values:
        yield f"{counted(survey.impossible_values, 'value')} above the world record were taken as missing."
    if survey.invalid_values:
        yield (
            f"{counted(survey.invalid_values, 'value')} above its own valid range were taken as missing. If they "
            "are rain, the greatest storms are lost: remove valid_max or valid_range."
        )
    if (seen := watched[watched > 0].mean()) < 0.9:
        yield (
            f"only {seen:.0%} of its durations are known. The rest count as not watched. Where the gaps are short and "
            "many, that makes depths too high."
        )
    if watched[sweep.home] < 0.5 * watched.max():
        yield "it has little or no cover of the catchment itself. Check that the region's storms could fall there."
