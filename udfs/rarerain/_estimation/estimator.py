"""Design rainfall from one snapshot. SQL, the command line and every other caller come through here."""

import threading
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rarerain._estimation.archive import Archive
from rarerain._estimation.arguments import check_place, check_return_period, whole_minutes
from rarerain._estimation.fitter import Fitter
from rarerain._methods.registry import check_method
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.gumbel import return_period_of, variate_of
from rarerain._status import Status
from rarerain._store.reading import Snapshot

_MOST_BYTES_KEPT = 400 * 2**20


class Asked(NamedTuple):
    """One element for each question. NaN stands for NULL."""

    latitude: Floats
    longitude: Floats
    duration_hours: Floats
    return_period: Floats

    def where(self, rows: Ints) -> "Asked":
        return Asked(*(column[rows] for column in self))


@dataclass(frozen=True)
class Estimates:
    """One element for each question asked. NaN stands for NULL."""

    depth_mm: Floats
    growth_factor: Floats
    index_mm: Floats
    status: Ints
    extrapolated: Floats
    sliding_factor: Floats
    gauges: Floats
    station_years: Floats
    radius_km: Floats
    reach_years: Floats
    flagged_points: Floats

    @classmethod
    def blank(cls, count: int, status: Status) -> Self:
        columns = {name: np.full(count, np.nan) for name in cls.__annotations__}
        return cls(**columns | {"status": np.full(count, status, np.int64)})  # type: ignore[arg-type]

    def put(self, rows: Ints, part: Self) -> None:
        for name, column in vars(self).items():
            column[rows] = getattr(part, name)


@dataclass(frozen=True)
class Basis:
    """Everything but the place, duration and return period that an estimate depends on."""

    method: str
    settings: Settings
    as_of: int | None = None

    def __post_init__(self) -> None:
        check_method(self.method)


class Estimator:
    def __init__(self, snapshot: Snapshot) -> None:
        self.archive = Archive(snapshot)
        self._lock = threading.Lock()
        self._fitters: dict[tuple[Basis, int], Fitter] = {}

    def fitter(self, basis: Basis, minutes: int) -> Fitter | None:
        """None where the duration is not held. The fitters used least lately are forgotten first."""
        with self._lock:
            fitter = self._fitters.pop((basis, minutes), None)
            if fitter is None:
                records = self.archive.records(minutes, basis.as_of)
                if records is None:
                    return None
                fitter = Fitter(basis.method, records, basis.settings)
            while sum(kept.bytes_held for kept in self._fitters.values()) > _MOST_BYTES_KEPT:
                del self._fitters[next(iter(self._fitters))]
            self._fitters[basis, minutes] = fitter
            return fitter

    def estimate(self, basis: Basis, asked: Asked, threads: int = 1) -> Estimates:
        latitude, longitude, duration_hours, return_period = asked
        check_place(latitude, longitude)
        check_return_period(return_period)
        minutes = whole_minutes(duration_hours)
        estimates = Estimates.blank(len(latitude), Status.MISSING_ARGUMENT)
        complete = ~np.isnan(latitude + longitude + minutes + return_period)
        for duration in np.unique(minutes[complete]):
            rows = np.flatnonzero(complete & (minutes == duration))
            fitter = self.fitter(basis, int(duration))
            if fitter is None:
                estimates.status[rows] = Status.DURATION_NOT_HELD
            else:
                estimates.put(rows, _evaluate(fitter, latitude[rows], longitude[rows], return_period[rows], threads))
        return estimates


def _evaluate(fitter: Fitter, latitude: Floats, longitude: Floats, return_period: Floats, threads: int) -> Estimates:
    fits = fitter.fits(latitude, longitude, threads)
    variates = variate_of(return_period)
    status = fits["status"].astype(np.int64)
    fitted = np.isin(status, [Status.OK, Status.WIDE_REGION])
    growth = np.full(len(fits), np.nan)
    growth[fitted] = fitter.method.growth_factors(fits["parameters"][fitted], variates[fitted])
    growth[fitted & (return_period == 2)] = 1.0
    answered = (growth > 0) & (growth < 1e100)
    extrapolated = (variates > fits["reach"]) | (variates < fits["lowest"])
    status[(status == Status.OK) & extrapolated] = Status.EXTRAPOLATED
    status[fitted & ~answered] = Status.OUT_OF_RANGE
    return Estimates(
        depth_mm=np.where(answered, growth * fits["index_mm"], np.nan),
        growth_factor=np.where(answered, growth, np.nan),
        index_mm=np.where(fitted, fits["index_mm"], np.nan),
        status=status,
        extrapolated=np.where(answered, extrapolated, np.nan),
        sliding_factor=np.full(len(fits), np.nan),
        gauges=fits["gauges"],
        station_years=fits["station_years"],
        radius_km=np.where(fits["gauges"] > 0, fits["radius_km"], np.nan),
        reach_years=np.where(fitted, return_period_of(fits["reach"]), np.nan),
        flagged_points=np.where(fitted, fits["flagged_points"], np.nan),
    )
