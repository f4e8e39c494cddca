"""One method on the records of one duration: growth curves and index rainfall, each place fitted once."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property

import numpy as np

from rarerain._methods.interface import Fits, Method
from rarerain._settings import ARID_SHARE, Settings
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.doubts import contenders, count_flagged
from rarerain._statistics.dry_years import among_all_years, dry_chances
from rarerain._statistics.index import IndexField
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.reach import Searches, causes_in_reach
from rarerain._statistics.spatial.sphere import hilbert_distances, locate, unit_vectors, within
from rarerain._status import Status

_PLACES_PER_TASK = 256
_MOST_PLACES_KEPT = 2**18
_TOO_LITTLE = [Status.NO_GAUGES, Status.TOO_FEW_POINTS]
# A region that loses some years reaches farther for others.
_ROOM_TO_GROW = 1.5


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def index_field(method: Method, usable: Records, settings: Settings) -> IndexField:
    return IndexField(usable, method.gauge_index_mm(usable), settings.index.drift_names, method.neighbourhood(settings))


def fit_places(method: Method, index: IndexField, places: Places, records: Records, min_years: int) -> Fits:
    """The gauges of `records` that were watched for `min_years` give the chance of a dry year."""
    fits, kriged = method.fit(places), index.at(places)
    fits["status"][np.isnan(kriged.values)] = Status.NO_GAUGES
    fits["index_mm"] *= np.exp(kriged.values)
    fits["nearest_gauge_km"] = kriged.nearest_km
    fits["interpolation_variance"] = np.maximum(kriged.variances - kriged.sampling_variances, 0)
    fits["index_drift"], fits["index_search_km"] = kriged.drifts, kriged.search_km
    fits["sliding_factor"], fits["undeclared_share"] = _mean_factors(index.records, kriged.gauges)
    fits["dry_year_chance"] = chances = dry_chances(records, min_years, places.vectors, kriged.search_km)
    fits["lowest"], fits["reach"] = (among_all_years(fits[name], chances) for name in ("lowest", "reach"))
    fits["status"][np.isin(fits["status"], _TOO_LITTLE) & (chances >= ARID_SHARE)] = Status.TOO_FEW_WET_YEARS
    return fits


def in_order_of_place(fit: Callable[[Places], Fits], places: Places, order: Ints, threads: int) -> Fits:
    """Fit places in runs that follow `order`, on several threads."""
    if len(order) <= _PLACES_PER_TASK // 4:
        return fit(places)
    tasks, left = [], order
    while len(left):  # Runs shrink towards the end, so that no thread is left working alone.
        size = min(max(len(left) // threads // min(threads, 2), _PLACES_PER_TASK // 8), _PLACES_PER_TASK)
        tasks.append(left[:size])
        left = left[size:]
    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate(list(pool.map(lambda rows: fit(places.where(rows)), tasks)))[np.argsort(order)]


class Fitter:
    def __init__(
        self, method: type[Method], records: Records, settings: Settings, describe: Callable[[Floats, Floats], Places]
    ) -> None:
        self.records, self.describe, self.settings = records, describe, settings
        self.method = method(records, settings)
        self.index = index_field(self.method, records.complete.usable(settings.index.min_years), settings)
        self.contenders = contenders(self.method.records)
        self._lock = threading.Lock()
        self._rows: dict[complex, int] = {}
        self._kept = method.blank_fits(0)

    @property
    def bytes_held(self) -> int:
        own = 6 * self.records.depths_mm.nbytes + self._kept.nbytes + 100 * len(self._rows)
        return own + (self._trusting.bytes_held if "_trusting" in vars(self) else 0)

    def fits(self, latitude: Floats, longitude: Floats, threads: int = 1) -> Fits:
        """The fit at each place, remembered for later batches of the same query and for later queries."""
        distinct, of_row = np.unique(latitude + 1j * longitude, return_inverse=True)
        keys = distinct.tolist()
        with self._lock:
            if len(self._rows) > _MOST_PLACES_KEPT:
                self._rows.clear()
            if new := [key for key in keys if key not in self._rows]:
                places = np.array(new)
                self._keep(new, self.fit_afresh(places.real.copy(), places.imag.copy(), threads))
            return self._kept[np.array([self._rows[key] for key in keys], np.int64)[of_row]]

    def fit_afresh(self, latitude: Floats, longitude: Floats, threads: int = 1) -> Fits:
        order = np.argsort(hilbert_distances(latitude, longitude))
        return in_order_of_place(self._fit, self.describe(latitude, longitude), order, threads)

    def fits_without_doubted(self, latitude: Floats, longitude: Floats, threads: int = 1) -> tuple[Fits, Flags]:
        """The fits with every doubted maximum left out, and whether each place has any within its reach."""
        fits, flagged = self.fits(latitude, longitude, threads), self.records.flagged
        if flagged is None or not flagged.any():
            return fits, np.zeros(len(fits), np.bool_)
        in_reach = self._reaches(fits, latitude, longitude, np.flatnonzero(flagged.any(axis=1)))
        if in_reach.any():
            fits[in_reach] = self._trusting.fits(latitude[in_reach], longitude[in_reach], threads)
        return fits, in_reach

    def fit_without(self, cells: Flags, latitude: Floats, longitude: Floats) -> Fits:
        """The fit at one place without some maxima. It is quick, as it prepares only the gauges round that place."""
        [fit] = self.fits(latitude, longitude)
        radius_km = _ROOM_TO_GROW * max(fit["search_km"], fit["index_search_km"])
        near = np.sort(within(self.records.locations, unit_vectors(latitude, longitude)[0], radius_km).indices)
        if not cells[near].any():
            return np.array([fit])
        local = replace(self.records.of_gauges(near).without(cells[near]), flagged=None)
        return Fitter(type(self.method), local, self.settings, self.describe).fit_afresh(latitude, longitude)

    @cached_property
    def _trusting(self) -> "Fitter":
        assert self.records.flagged is not None
        return Fitter(type(self.method), self.records.without(self.records.flagged), self.settings, self.describe)

    def _reaches(self, fits: Fits, latitude: Floats, longitude: Floats, gauges: Ints) -> Flags:
        """Whether each fit could have used any of some gauges, by the rule that tells a refit what is stale."""
        places, found = unit_vectors(latitude, longitude), np.zeros(len(fits), np.bool_)
        locations = locate(self.records.latitude[gauges], self.records.longitude[gauges])
        years = self.records.years_watched[gauges]
        for radius_km, min_years in (
            (fits["search_km"], fits["search_min_years"]),
            (fits["index_search_km"], np.full(len(fits), self.settings.index.min_years)),
        ):
            searches = Searches(places, radius_km.copy(), min_years.astype(np.int64))
            found[causes_in_reach(searches, locations, years, np.zeros(len(years), np.int64), 1)] = True
        return found

    def _fit(self, places: Places) -> Fits:
        fits = fit_places(self.method, self.index, places, self.records, self.settings.index.min_years)
        if self.settings.sliding.factors == "none":
            fits["undeclared_share"] = 0
        if self.records.stands_for_years is not None:
            for row in np.flatnonzero(fits["status"] == Status.NO_GAUGES):
                near = within(self.records.locations, places.vectors[row], self.settings.index.radius_km).indices
                if (self.records.lengths[near] >= self.settings.index.min_years).any():
                    fits["status"][row] = Status.TOO_FEW_COMPLETE_YEARS
        fits["flagged_points"] = count_flagged(self.contenders, places.vectors, fits["radius_km"].copy())
        return fits

    def _keep(self, keys: list[complex], fits: Fits) -> None:
        first, end = len(self._rows), len(self._rows) + len(keys)
        if end > len(self._kept):
            self._kept = np.concatenate([self._kept[:first], self.method.blank_fits(max(first, len(keys)))])
        self._kept[first:end] = fits
        self._rows.update(zip(keys, range(first, end), strict=True))


def _mean_factors(records: Records, gauges: Ints) -> tuple[Floats | float, Floats | float]:
    """The mean sliding factor of the maxima behind each index, or NaN if none has one, and the share that have none."""
    if records.sliding_factors is None or not len(records.lengths):
        return np.nan, 1.0
    used, rows = np.unique(gauges, return_inverse=True)
    factors = np.where((used >= 0)[:, None] & ~np.isnan(records.depths_mm[used]), records.sliding_factors[used], np.nan)
    added, known = (values[rows].sum(axis=1) for values in (np.nansum(factors - 1, axis=1), (factors > 0).sum(axis=1)))
    years = np.maximum(np.where(gauges >= 0, records.lengths[gauges], 0).sum(axis=1), 1)
    return np.where(known > 0, np.round(1 + added / years, 9), np.nan), 1 - known / years
