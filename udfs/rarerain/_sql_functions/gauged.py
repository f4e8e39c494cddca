"""Any value at gauges, as the spatial aggregates are given it."""

from typing import Any, NamedTuple, Self

import numpy as np

from rarerain._cores import cores
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_place
from rarerain._sql_functions.question import number, positive, true_or_false, whole
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial import mapping
from rarerain._statistics.spatial import sample_variogram as sampling
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._statistics.spatial.variogram import Variogram
from rarerain._status import Status

_FEWEST_GAUGES = 6


class Gauged(NamedTuple):
    """Values in any unit at gauges, with each gauge's position in degrees and as a unit vector."""

    group: Floats
    """The realisation or the region."""
    latitude: Floats
    longitude: Floats
    values: Floats
    vectors: Floats

    @classmethod
    def of(cls, table: Floats) -> Self:
        """From a row for each value, of its group, latitude, longitude and the value itself."""
        group, latitude, longitude, values = np.ascontiguousarray(table.T)
        check_place(latitude, longitude)
        return cls(group, latitude, longitude, values, unit_vectors(latitude, longitude))

    def sample(
        self, lags: Any = 15, max_km: Any = None, direction: Any = None, tolerance: Any = 22.5
    ) -> sampling.Sample:
        """The sample variogram: half the mean squared difference of the pairs in each class of distance in km."""
        if not 0 < number(tolerance, "tolerance") <= 90:
            raise ArgumentError(f"tolerance must be above 0 and at most 90 degrees, not {tolerance!r}.")
        usual = sampling.usual_reach_km(self.vectors) if len(self.values) else 1.0
        classes = whole(lags, "lags", 1, 1000), usual if max_km is None else positive(max_km, "max_km")
        return sampling.sample_variogram(
            self.vectors, self.values, self.group, *classes, number(direction, "direction"), tolerance
        )

    def fitted(self, model: str = "exponential", **choices: Any) -> Variogram | Status:
        """The model fitted to the sample variogram (Witter 1984, equations 2.25 and 2.26), or why there is none."""
        sample = self.sample(**choices)
        if len(self.values) < _FEWEST_GAUGES or len(sample.pairs) < 3:
            return Status.TOO_FEW_GAUGES
        return sampling.fit_variogram(sample, model) if sample.semivariance.any() else Status.NO_SPREAD

    def variogram(self, given: Any) -> Variogram | Status:
        """The user's, or else an exponential one fitted to all the values."""
        if given is None:
            return self._replace(group=np.zeros(len(self.values))).fitted()
        rule = (
            "variogram must be like {nugget: 0, sill: 4, range_km: 50} or {nugget: 0, slope: 0.1}, with "
            "nothing negative."
        )
        if not isinstance(given, dict) or not given.keys() <= {*Variogram._fields, "status"}:
            raise ArgumentError(rule)
        if given.get("status", "ok") != "ok":
            return Status.NO_FIT
        model = Variogram(*(number(given.get(name) or 0, f"variogram.{name}") for name in Variogram._fields))
        if min(model) < 0 or (model.sill and not model.range_km) or not model.nugget + model.sill + model.slope:
            raise ArgumentError(rule)
        return model._replace(range_km=model.range_km or 1.0)

    def model(self, variogram: Any) -> Variogram | Status | None:
        """The user's variogram, or why there can be no map, or None if a covariance is to be found from the values."""
        if variogram is not None:
            return self.variogram(variogram) if len(self.values) > 1 else Status.TOO_FEW_GAUGES
        if len(np.unique(self.vectors, axis=0)) < _FEWEST_GAUGES:
            return Status.TOO_FEW_GAUGES
        return None if np.ptp(self.values) else Status.NO_SPREAD

    def to_krige(self, logs: Any, variogram: Any) -> tuple[Self, bool]:
        """Logs, by default, of positive values that range widely. A variogram that is given is of the values."""
        least, greatest = self.values.min(initial=np.inf), self.values.max(initial=0)
        in_logs = variogram is None and 0 < 2 * least < greatest if logs is None else true_or_false(logs, "logs")
        if in_logs and least <= 0:
            raise ArgumentError(f"logs needs values above 0, but one is {least:g}.")
        return (self._replace(values=np.log(self.values)) if in_logs else self), bool(in_logs)

    def errors(self, model: Variogram, order: int, neighbours: int) -> Floats:
        """Two rows: the error at each gauge when it is kriged from the others, and that kriging's variance."""
        predicted, variances = mapping.kriged(self.vectors, self.values, None, model, order, neighbours, cores())
        return np.array([predicted - self.values, variances])
