"""One method on the records of one duration: growth curves and index rainfall, each place fitted once."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rarerain._methods.interface import Fits, Method
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.doubts import contenders, count_flagged
from rarerain._statistics.index import IndexField
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import hilbert_distances
from rarerain._status import Status

_PLACES_PER_TASK = 256
_MOST_PLACES_KEPT = 2**18


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def index_field(method: Method, usable: Records, settings: Settings) -> IndexField:
    return IndexField(usable, method.gauge_index_mm(usable), settings.index.drift_names, method.neighbourhood(settings))


def fit_places(method: Method, index: IndexField, places: Places) -> Fits:
    fits, kriged = method.fit(places), index.at(places)
    fits["status"][np.isnan(kriged.values)] = Status.NO_GAUGES
    fits["index_mm"] *= np.exp(kriged.values)
    fits["nearest_gauge_km"] = kriged.nearest_km
    fits["interpolation_variance"] = np.maximum(kriged.variances - kriged.sampling_variances, 0)
    fits["index_drift"], fits["index_search_km"] = kriged.drifts, kriged.search_km
    fits["sliding_factor"] = _mean_factors(index.records, kriged.gauges)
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
        self.records, self.describe = records, describe
        self.method = method(records, settings)
        self.index = index_field(self.method, records.usable(settings.index.min_years), settings)
        self.contenders = contenders(self.method.records)
        self._lock = threading.Lock()
        self._rows: dict[complex, int] = {}
        self._kept = method.blank_fits(0)

    @property
    def bytes_held(self) -> int:
        return 6 * self.records.depths_mm.nbytes + self._kept.nbytes + 100 * len(self._rows)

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

    def _fit(self, places: Places) -> Fits:
        fits = fit_places(self.method, self.index, places)
        fits["flagged_points"] = count_flagged(self.contenders, places.vectors, fits["radius_km"].copy())
        return fits

    def _keep(self, keys: list[complex], fits: Fits) -> None:
        first, end = len(self._rows), len(self._rows) + len(keys)
        if end > len(self._kept):
            self._kept = np.concatenate([self._kept[:first], self.method.blank_fits(max(first, len(keys)))])
        self._kept[first:end] = fits
        self._rows.update(zip(keys, range(first, end), strict=True))


def _mean_factors(records: Records, gauges: Ints) -> Floats | float:
    """The mean sliding factor of the maxima behind each index, or NaN where all were taken as given."""
    if records.sliding_factors is None or not len(records.lengths):
        return np.nan
    used, rows = np.unique(gauges, return_inverse=True)
    added = np.where(used >= 0, np.nansum(records.sliding_factors[used] - 1, axis=1), 0)[rows].sum(axis=1)
    known = np.where(used >= 0, (records.sliding_factors[used] > 0).any(axis=1), False)[rows].any(axis=1)
    years = np.where(gauges >= 0, records.lengths[gauges], 0).sum(axis=1)
    return np.where(known, np.round(1 + added / np.maximum(years, 1), 9), np.nan)
