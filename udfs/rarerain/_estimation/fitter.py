"""One method on the records of one duration: growth curves and index rainfall, each place fitted once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rarerain._methods.interface import Fits
from rarerain._methods.registry import method_class
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.doubts import contenders, count_flagged
from rarerain._statistics.index import index_field
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.local import Neighbourhood, interpolate
from rarerain._statistics.spatial.sphere import hilbert_distances, unit_vectors
from rarerain._status import Status

_PLACES_PER_TASK = 128
_MOST_PLACES_KEPT = 2**18


class Fitter:
    def __init__(self, method: str, records: Records, settings: Settings) -> None:
        self.records = records
        self.method = method_class(method)(records, settings)
        indexed = records.usable(settings.index.min_years)
        self._field = index_field(indexed, self.method.gauge_index_mm(indexed))
        index = settings.index
        self._neighbourhood = Neighbourhood(index.neighbours, index.variogram_neighbours, index.radius_km)
        self.contenders = contenders(self.method.records)
        self._lock = threading.Lock()
        self._rows: dict[complex, int] = {}
        self._kept = self.method.blank_fits(0)

    @property
    def bytes_held(self) -> int:
        return 6 * self.records.depths_mm.nbytes + self._kept.nbytes + 100 * len(self._rows)

    def fits(self, latitude: Floats, longitude: Floats, threads: int = 1) -> Fits:
        """The fit at each place, remembered for later batches of the same query and for later queries."""
        keys = (latitude + 1j * longitude).tolist()
        with self._lock:
            if len(self._rows) > _MOST_PLACES_KEPT:
                self._rows.clear()
            new = [key for key in dict.fromkeys(keys) if key not in self._rows]
            if new:
                places = np.array(new)
                self._keep(new, self.fit_afresh(places.real.copy(), places.imag.copy(), threads))
            return self._kept[[self._rows[key] for key in keys]]

    def fit_afresh(self, latitude: Floats, longitude: Floats, threads: int = 1) -> Fits:
        places = unit_vectors(latitude, longitude)
        if len(places) <= _PLACES_PER_TASK:
            return self._fit(places)
        order = np.argsort(hilbert_distances(latitude, longitude))
        tasks = np.array_split(places[order], -(-len(places) // _PLACES_PER_TASK))
        fits = self.method.blank_fits(len(places))
        with ThreadPoolExecutor(threads) as pool:
            fits[order] = np.concatenate(list(pool.map(self._fit, tasks)))
        return fits

    def _fit(self, places: Floats) -> Fits:
        fits = self.method.fit(places)
        index = interpolate(self._field, places, self._neighbourhood)
        fits["status"][np.isnan(index.values)] = Status.NO_GAUGES
        fits["index_mm"] *= np.exp(index.values)
        fits["index_log_variance"], fits["index_search_km"] = index.variances, index.search_km
        fits["flagged_points"] = count_flagged(self.contenders, places, fits["radius_km"].copy())
        return fits

    def _keep(self, keys: list[complex], fits: Fits) -> None:
        first, end = len(self._rows), len(self._rows) + len(keys)
        if end > len(self._kept):
            self._kept = np.concatenate([self._kept[:first], self.method.blank_fits(max(first, len(keys)))])
        self._kept[first:end] = fits
        self._rows.update(zip(keys, range(first, end), strict=True))
