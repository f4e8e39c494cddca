"""Design rainfall from one snapshot. SQL, the command line and every other caller come through here."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rarerain._estimation.archive import Archive
from rarerain._estimation.arguments import check_depth, check_place, check_return_period, whole_minutes
from rarerain._estimation.duration_curves import DurationCurves, Estimates
from rarerain._estimation.fitter import Fitter
from rarerain._registry import check_method
from rarerain._settings import LimitSettings, Settings
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._status import Status

_MOST_BYTES_KEPT = 250 * 2**20
_ROWS_AT_A_TIME = 2**16
_LARGE_DOUBT = 0.1


def leans_on_doubts(depth_mm: Floats, without_mm: Floats) -> Flags:
    """Whether leaving out the doubted values moves a depth far, or leaves none."""
    return ~(np.abs(without_mm - depth_mm) <= _LARGE_DOUBT * np.minimum(depth_mm, without_mm))


class Asked(NamedTuple):
    """Places in degrees, durations and return periods, with one element for each question. NaN stands for NULL."""

    latitude: Floats
    longitude: Floats
    duration_hours: Floats
    return_period: Floats

    def where(self, rows: Ints) -> "Asked":
        """The questions in those rows."""
        return Asked(*(column[rows] for column in self))


@dataclass(frozen=True)
class Basis:
    """Everything but the place, duration and return period that an estimate depends on."""

    method: str
    settings: Settings
    as_of: int | None = None
    descriptors: tuple[tuple[str, float], ...] = ()
    """Those that the user gives for the place, by name."""

    def __post_init__(self) -> None:
        check_method(self.method)


class Estimator:
    """Answers questions of one snapshot by any method, and keeps the fits for later questions."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._lock = threading.RLock()
        self._fitters: dict[Basis, Fitter] = {}

    def fitter(self, basis: Basis) -> Fitter | None:
        """The fitter of that method and those settings.

        None if there are no maxima. Those used least lately are forgotten first.
        """
        basis = replace(basis, settings=replace(basis.settings, limits=LimitSettings()))  # These bear on no fit.
        with self._lock:
            fitter = self._fitters.pop(basis, None) or self._new_fitter(basis)
            while sum(kept.bytes_held for kept in self._fitters.values()) > _MOST_BYTES_KEPT:
                del self._fitters[next(iter(self._fitters))]
            if fitter:
                self._fitters[basis] = fitter
            return fitter

    def estimate(self, basis: Basis, asked: Asked, threads: int = 1, weigh_doubts: bool = True) -> Estimates:
        """The design depth in mm for each question, with a status that says why any is missing.

        Weighing the doubts takes a second fit wherever one is in reach, which a bare depth can do without.
        """
        check_return_period(asked.return_period)
        estimates = Estimates.blank(len(asked.latitude), Status.MISSING_ARGUMENT)
        complete = _complete_rows(asked)
        for start in range(0, len(complete), _ROWS_AT_A_TIME):
            rows = complete[start : start + _ROWS_AT_A_TIME]
            if curves := self._curves(basis, asked.where(rows), threads):
                part = curves.estimates(asked.return_period[rows])
                if weigh_doubts:
                    self._weigh_doubts(part, curves, basis, asked.where(rows), threads)
                estimates.put(rows, part)
            else:
                estimates.status[rows] = Status.DURATION_NOT_HELD
        return estimates

    def rarity(self, basis: Basis, storms: Asked, threads: int = 1) -> tuple[Floats, Estimates]:
        """The return periods of depths, which stand in the last column of `storms`, and the estimates there."""
        depth_mm = storms.return_period
        check_depth(depth_mm)
        years, rows = np.full(len(depth_mm), np.nan), _complete_rows(storms)
        if len(rows) and (curves := self._curves(basis, storms.where(rows), threads)):
            years[rows] = curves.return_periods(depth_mm[rows])
        unplaced = np.isnan(years) & ~np.isnan(depth_mm)
        estimates = self.estimate(basis, storms._replace(return_period=np.where(unplaced, 2.0, years)), threads)
        estimates.status[unplaced & ~np.isnan(estimates.depth_mm)] = Status.OUT_OF_RANGE
        estimates.extrapolated[unplaced] = np.nan
        return years, estimates

    def _weigh_doubts(
        self, estimates: Estimates, curves: DurationCurves, basis: Basis, asked: Asked, threads: int
    ) -> None:
        fitter = self.fitter(basis)
        assert fitter
        fits, in_reach = fitter.fits_without_doubted(asked.latitude, asked.longitude, threads)
        rows = np.flatnonzero(in_reach.any(axis=1) & ~np.isnan(estimates.depth_mm))
        if not len(rows):
            return
        trusting = replace(curves, fits=fits[rows], asked_minutes=curves.asked_minutes[rows])
        depth_mm, without_mm = estimates.depth_mm[rows], trusting.estimates(asked.return_period[rows]).depth_mm
        # A doubt at another duration counts only if it moves this one.
        moved = ~np.isclose(without_mm, depth_mm, rtol=1e-9, atol=0)
        counts = curves.at_either_end(in_reach)[rows] | moved
        estimates.without_doubted_mm[rows[counts]] = without_mm[counts]
        estimates.status[rows[leans_on_doubts(depth_mm, without_mm)]] = Status.LEANS_ON_DOUBTS

    def _curves(self, basis: Basis, asked: Asked, threads: int) -> DurationCurves | None:
        if not (fitter := self.fitter(basis)):
            return None
        fits = fitter.fits(asked.latitude, asked.longitude, threads)
        return DurationCurves(fitter.method, fitter.minutes, fits, whole_minutes(asked.duration_hours))

    def _new_fitter(self, basis: Basis) -> Fitter | None:
        archive = self.archive
        if basis.descriptors:
            original = self.fitter(replace(basis, descriptors=()))
            return original and original.describing(partial(archive.places, given=dict(basis.descriptors)))
        records = {minutes: held for minutes in archive.minutes if (held := archive.records(minutes, basis.as_of))}
        archive.check_descriptors(basis.settings, basis.method)
        return Fitter(basis.method, records, basis.settings, partial(archive.places, given={})) if records else None


def _complete_rows(asked: Asked) -> Ints:
    check_place(asked.latitude, asked.longitude)
    return np.flatnonzero(
        ~np.isnan(asked.latitude + asked.longitude + whole_minutes(asked.duration_hours) + asked.return_period)
    )
