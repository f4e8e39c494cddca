"""Design rainfall from one snapshot. SQL, the command line and every other caller come through here."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rarerain._estimation.archive import Archive
from rarerain._estimation.arguments import check_depth, check_place, check_return_period, whole_minutes
from rarerain._estimation.family import Estimates, Family
from rarerain._estimation.fitter import Fitter
from rarerain._registry import check_method, method_class
from rarerain._settings import LimitSettings, Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._status import Status

_MOST_BYTES_KEPT = 250 * 2**20
_ROWS_AT_A_TIME = 2**16
_LARGE_DOUBT = 0.1


class Asked(NamedTuple):
    """One element for each question. NaN stands for NULL."""

    latitude: Floats
    longitude: Floats
    duration_hours: Floats
    return_period: Floats

    def where(self, rows: Ints) -> "Asked":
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
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._lock = threading.Lock()
        self._fitters: dict[Basis, dict[int, Fitter]] = {}

    def fitters(self, basis: Basis) -> dict[int, Fitter]:
        """One for each duration held, in minutes. Those used least lately are forgotten first."""
        basis = replace(basis, settings=replace(basis.settings, limits=LimitSettings()))  # These bear on no fit.
        with self._lock:
            fitters = self._fitters.pop(basis, None) or {
                minutes: Fitter(
                    method_class(basis.method),
                    records,
                    basis.settings,
                    partial(self.archive.places, given=dict(basis.descriptors)),
                )
                for minutes in self.archive.minutes
                if (records := self.archive.records(minutes, basis.as_of))
            }
            while (
                sum(fitter.bytes_held for kept in self._fitters.values() for fitter in kept.values()) > _MOST_BYTES_KEPT
            ):
                del self._fitters[next(iter(self._fitters))]
            self._fitters[basis] = fitters
            return fitters

    def estimate(self, basis: Basis, asked: Asked, threads: int = 1, weigh_doubts: bool = True) -> Estimates:
        """Weighing the doubts takes a second fit wherever one is in reach, which a bare depth can do without."""
        check_return_period(asked.return_period)
        estimates = Estimates.blank(len(asked.latitude), Status.MISSING_ARGUMENT)
        complete = _complete_rows(asked)
        for start in range(0, len(complete), _ROWS_AT_A_TIME):
            rows = complete[start : start + _ROWS_AT_A_TIME]
            if family := self._family(basis, asked.where(rows), threads):
                part = family.estimates(asked.return_period[rows])
                if weigh_doubts:
                    self._weigh_doubts(part, family, basis, asked.where(rows), threads)
                estimates.put(rows, part)
            else:
                estimates.status[rows] = Status.DURATION_NOT_HELD
        return estimates

    def rarity(self, basis: Basis, storms: Asked, threads: int = 1) -> tuple[Floats, Estimates]:
        """The return periods of depths, which stand in the last column of `storms`, and the estimates there."""
        depth_mm = storms.return_period
        check_depth(depth_mm)
        years, rows = np.full(len(depth_mm), np.nan), _complete_rows(storms)
        if len(rows) and (family := self._family(basis, storms.where(rows), threads)):
            years[rows] = family.return_periods(depth_mm[rows])
        unplaced = np.isnan(years) & ~np.isnan(depth_mm)
        estimates = self.estimate(basis, storms._replace(return_period=np.where(unplaced, 2.0, years)), threads)
        estimates.status[unplaced & ~np.isnan(estimates.depth_mm)] = Status.OUT_OF_RANGE
        estimates.extrapolated[unplaced] = np.nan
        return years, estimates

    def _weigh_doubts(self, estimates: Estimates, family: Family, basis: Basis, asked: Asked, threads: int) -> None:
        fitters = self.fitters(basis).values()
        fits, in_reach = zip(
            *(fitter.fits_without_doubted(asked.latitude, asked.longitude, threads) for fitter in fitters), strict=True
        )
        rows = np.flatnonzero(np.any(in_reach, axis=0) & ~np.isnan(estimates.depth_mm))
        if not len(rows):
            return
        trusting = replace(family, fits=np.stack(fits, axis=1)[rows], asked_minutes=family.asked_minutes[rows])
        depth_mm, without_mm = estimates.depth_mm[rows], trusting.estimates(asked.return_period[rows]).depth_mm
        # A doubt at another duration counts only if it moves this one.
        moved = ~np.isclose(without_mm, depth_mm, rtol=1e-9, atol=0)
        counts = family.at_either_end(np.stack(in_reach, axis=1))[rows] | moved
        estimates.without_doubted_mm[rows[counts]] = without_mm[counts]
        leans = ~(np.abs(without_mm - depth_mm) <= _LARGE_DOUBT * np.minimum(depth_mm, without_mm))
        estimates.status[rows[leans]] = Status.LEANS_ON_DOUBTS

    def _family(self, basis: Basis, asked: Asked, threads: int) -> Family | None:
        fitters = self.fitters(basis)
        if not fitters:
            return None
        fits = np.stack([fitter.fits(asked.latitude, asked.longitude, threads) for fitter in fitters.values()], axis=1)
        return Family(method_class(basis.method), np.array(list(fitters)), fits, whole_minutes(asked.duration_hours))


def _complete_rows(asked: Asked) -> Ints:
    check_place(asked.latitude, asked.longitude)
    return np.flatnonzero(
        ~np.isnan(asked.latitude + asked.longitude + whole_minutes(asked.duration_hours) + asked.return_period)
    )
