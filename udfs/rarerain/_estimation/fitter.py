"""One method on a store's records: the curves of all durations, each place fitted once."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from rarerain._methods.interface import Fits
from rarerain._methods.preparing import prepare
from rarerain._settings import Settings
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.doubts import contenders, count_flagged
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.reach import Searches, causes_in_reach
from rarerain._statistics.spatial.sphere import hilbert_distances, locate, unit_vectors, within
from rarerain._status import Status

_PLACES_PER_TASK = 256
_MOST_PLACES_KEPT = 2**18
# A region that loses some years reaches farther for others.
_ROOM_TO_GROW = 1.5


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
    """Fits one method at any places, and remembers them.

    Fits have a row for each place and a column for each duration.
    """

    def __init__(
        self,
        name: str,
        records: Mapping[int, Records],
        settings: Settings,
        describe: Callable[[Floats, Floats], Places],
    ) -> None:
        self.name, self.describe, self.settings = name, describe, settings
        self.method = prepare(name, records, settings)
        self.records, self.minutes = self.method.records, self.method.minutes
        self.contenders = {minutes: contenders(self.method.pooled(minutes)) for minutes in self.records}
        self._lock = threading.Lock()
        self._original: Fitter | None = None
        self._rows: dict[complex, int] = {}
        self._kept: Fits = np.zeros(0, np.void)

    @property
    def bytes_held(self) -> int:
        """A rough size in memory, by which the estimator decides what to forget."""
        own = 6 * sum(held.depths_mm.nbytes for held in self.records.values()) + self._kept.nbytes
        return own + 100 * len(self._rows) + (self._trusting.bytes_held if "_trusting" in vars(self) else 0)

    def column(self, minutes: int) -> int:
        """The column of the fits that holds that duration."""
        return list(self.records).index(minutes)

    def fits(self, latitude: Floats, longitude: Floats, threads: int = 1) -> Fits:
        """The fits at each place, remembered for later batches of the same query and for later queries."""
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
        """The fits at each place, without remembering them. Places that lie close together are fitted together."""
        order = np.argsort(hilbert_distances(latitude, longitude))
        return in_order_of_place(self._fit, self.describe(latitude, longitude), order, threads)

    def fits_without_doubted(self, latitude: Floats, longitude: Floats, threads: int = 1) -> tuple[Fits, Flags]:
        """The fits with every doubted maximum left out, and whether each has any of its duration within reach."""
        distinct, of_row = np.unique(latitude + 1j * longitude, return_inverse=True)
        latitude, longitude = distinct.real.copy(), distinct.imag.copy()
        fits = self.fits(latitude, longitude, threads)
        in_reach = np.zeros(fits.shape, np.bool_)
        for column, held in enumerate(self.records.values()):
            if held.flagged is not None and held.flagged.any():
                in_reach[:, column] = self._reaches(fits[:, column], unit_vectors(latitude, longitude), held)
        if (rows := in_reach.any(axis=1)).any():
            fits[rows] = self._trusting.fits(latitude[rows], longitude[rows], threads)
        return fits[of_row], in_reach[of_row]

    def without(self, cells: Mapping[int, Flags], latitude: float, longitude: float) -> "Fitter":
        """A fitter of the durations in `cells`, less those maxima. It is quick, being good for one place alone."""
        place = np.array([latitude]), np.array([longitude])
        fits = self.fits(*place)[0, [self.column(minutes) for minutes in cells]]
        radius_km = _ROOM_TO_GROW * max(fits["search_km"].max(), fits["index_search_km"].max())
        local = {}
        for minutes, left_out in cells.items():
            held = self.records[minutes]
            near = np.sort(within(held.locations, unit_vectors(*place)[0], radius_km).indices)
            local[minutes] = replace(held.of_gauges(near).without(left_out[near]), flagged=None)
        return Fitter(self.name, local, self.settings, self.describe)

    def describing(self, describe: Callable[[Floats, Floats], Places]) -> "Fitter":
        """For places with other descriptors. It shares the work that all places have in common."""
        other = copy(self)
        other.describe, other._original, other._lock = describe, self, threading.Lock()
        other._rows, other._kept = {}, np.zeros(0, np.void)
        vars(other).pop("_trusting", None)
        return other

    @cached_property
    def _trusting(self) -> "Fitter":
        if self._original:
            return self._original._trusting.describing(self.describe)
        records = {
            minutes: held if held.flagged is None else held.without(held.flagged)
            for minutes, held in self.records.items()
        }
        return Fitter(self.name, records, self.settings, self.describe)

    def _reaches(self, fits: Fits, places: Floats, held: Records) -> Flags:
        """Whether each fit could have used a doubted gauge, by the rule that tells a refit what is stale."""
        assert held.flagged is not None
        gauges, found = held.flagged.any(axis=1), np.zeros(len(fits), np.bool_)
        locations, years = locate(held.latitude[gauges], held.longitude[gauges]), held.years_watched[gauges]
        for radius_km, min_years in (
            (fits["search_km"], fits["search_min_years"]),
            (fits["index_search_km"], np.full(len(fits), self.settings.index.min_years)),
        ):
            searches = Searches(places, radius_km.copy(), min_years.astype(np.int64))
            found[causes_in_reach(searches, locations, years, np.zeros(len(years), np.int64), 1)] = True
        return found

    def _fit(self, places: Places) -> Fits:
        fits, index = self.method.fit(places), self.settings.index
        if self.settings.sliding.factors == "none":
            fits["undeclared_share"] = 0
        for own, (minutes, held) in zip(fits.T, self.records.items(), strict=True):
            if held.stands_for_years is not None:
                for row in np.flatnonzero(own["status"] == Status.NO_GAUGES):
                    near = within(held.locations, places.vectors[row], index.radius_km).indices
                    if (held.lengths[near] >= index.min_years).any():
                        own["status"][row] = Status.TOO_FEW_COMPLETE_YEARS
            own["flagged_points"] = count_flagged(self.contenders[minutes], places.vectors, own["radius_km"].copy())
        return fits

    def _keep(self, keys: list[complex], fits: Fits) -> None:
        first, end = len(self._rows), len(self._rows) + len(keys)
        if end > len(self._kept):
            larger = np.zeros((max(2 * first, end), len(self.minutes)), fits.dtype)
            if first:
                larger[:first] = self._kept[:first]
            self._kept = larger
        self._kept[first:end] = fits
        self._rows.update(zip(keys, range(first, end), strict=True))
