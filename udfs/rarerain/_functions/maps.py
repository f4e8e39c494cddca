"""Variograms, kriged maps and tests of regions, for any value at gauges."""

import json
import math
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, by_row, groups_of
from rarerain._cores import cores
from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.arguments import check_place
from rarerain._functions.question import number, positive, whole
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.spatial import mapping, partition
from rarerain._statistics.spatial import sample_variogram as sampling
from rarerain._statistics.spatial.local import pair_distances_km
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, locate, unit_vectors
from rarerain._statistics.spatial.variogram import Variogram
from rarerain._status import Status

_FEWEST_GAUGES = 6
_MOST_GAUGES_PARTITIONED = 5000
_CELLS_ACROSS = 100


class _Gauged(NamedTuple):
    group: Floats
    """The realisation or the region."""
    latitude: Floats
    longitude: Floats
    values: Floats
    vectors: Floats

    @classmethod
    def of(cls, table: Floats) -> Self:
        group, latitude, longitude, values = np.ascontiguousarray(table.T)
        check_place(latitude, longitude)
        return cls(group, latitude, longitude, values, unit_vectors(latitude, longitude))

    def sample(
        self, lags: Any = 15, max_km: Any = None, direction: Any = None, tolerance: Any = 22.5
    ) -> sampling.Sample:
        if not 0 < number(tolerance, "tolerance") <= 90:
            raise ArgumentError(f"tolerance must be above 0 and at most 90 degrees, not {tolerance!r}.")
        usual = sampling.usual_reach_km(self.vectors) if len(self.values) else 1.0
        classes = whole(lags, "lags", 1, 1000), usual if max_km is None else positive(max_km, "max_km")
        return sampling.sample_variogram(
            self.vectors, self.values, self.group, *classes, number(direction, "direction"), tolerance
        )

    def fitted(self, model: str = "exponential", **choices: Any) -> Variogram | Status:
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

    def errors(self, model: Variogram, order: int, neighbours: int) -> Floats:
        predicted, variances = mapping.kriged(self.vectors, self.values, None, model, order, neighbours, cores())
        return np.array([predicted - self.values, variances])


def sample_variogram(rows: pa.Array, **choices: Any) -> Columns:
    return _Gauged.of(next(groups_of(rows, 4))).sample(**choices)._asdict()


def variogram_fit(rows: pa.Array, arguments: pa.Array) -> Columns:
    def fit(table: Floats, choices: dict[str, Any]) -> dict[str, Any]:
        is_linear = one_of(choices["model"], "model", sampling.MODELS) == "linear"
        found = _Gauged.of(table).fitted(**choices)
        if isinstance(found, Status):
            return {"status": found}
        return (
            found._asdict()
            | {"status": Status.OK}
            | dict.fromkeys(["sill", "range_km"] if is_linear else ["slope"], np.nan)
        )

    return by_row(map(fit, groups_of(rows, 4), map(json.loads, arguments.to_pylist())))


def kriged_map(rows: pa.Array, places: pa.Array, drift_order: Any, variogram: Any, neighbours: Any) -> Columns:
    gauged, count = _Gauged.of(next(groups_of(rows, 4))), whole(neighbours, "neighbours", 1, 200)
    order = None if drift_order is None else whole(drift_order, "drift_order", 0, 1)
    latitude, longitude = (
        _grid(gauged) if places.null_count else np.ascontiguousarray(next(groups_of(places, 2, in_order=False)).T)
    )
    if not places.null_count and len(latitude) != len(places[0]):
        raise ArgumentError("places must be a list of [latitude, longitude], with no NULL.")
    check_place(latitude, longitude)
    found: dict[str, Any] = {"latitude": latitude, "longitude": longitude}
    model = gauged.variogram(variogram) if len(gauged.values) > 1 and len(latitude) else Status.TOO_FEW_GAUGES
    if isinstance(model, Status):
        return found | {"status": np.full(len(latitude), model)}
    if order is None:
        order = mapping.better_order(gauged.errors(model, 0, count)[0], gauged.errors(model, 1, count)[0])
    targets = unit_vectors(latitude, longitude)
    value, variance = mapping.kriged(gauged.vectors, gauged.values, targets, model, order, count, cores())
    remote = _far_from(gauged.vectors, targets)
    status = np.select([remote, np.isnan(value)], [Status.NO_GAUGES, Status.GAUGES_IN_A_LINE], Status.OK)
    value[remote] = np.nan
    return found | {
        "value": value,
        "variance": variance + 0 * value,
        "drift_order": np.full(len(value), order),
        "status": status,
    }


def kriging_errors(rows: pa.Array, variogram: Any, neighbours: Any) -> Columns:
    gauged, count = _Gauged.of(next(groups_of(rows, 4))), whole(neighbours, "neighbours", 1, 200)
    model = gauged.variogram(variogram) if len(gauged.values) > 1 else Status.TOO_FEW_GAUGES
    if isinstance(model, Status):
        return {"drift_order": [0, 1], "status": np.full(2, model)}
    errors, variances = np.stack([gauged.errors(model, order, count) for order in (0, 1)], axis=1)
    return {
        "drift_order": [0, 1],
        "mean_error": errors.mean(axis=1),
        "rms_error": np.sqrt(np.mean(errors**2, axis=1)),
        "error_over_variance": np.mean(errors**2 / np.where(variances > 0, variances, np.nan), axis=1),
        "mean_grade": 1.5 + np.mean(np.sign(np.abs(errors) - np.abs(errors[::-1])), axis=1) / 2,
        "chosen": np.arange(2) == mapping.better_order(*errors),
        "status": np.where(np.isnan(errors).any(axis=1), Status.GAUGES_IN_A_LINE, Status.OK),
    }


def partition_tests(rows: pa.Array, variograms: pa.Array) -> Columns:
    def test(table: Floats, given: str | None) -> dict[str, Any]:
        gauged, (names, regions) = _Gauged.of(table), np.unique(table[:, 0], return_inverse=True)
        if len(table) > _MOST_GAUGES_PARTITIONED:
            raise ArgumentError(
                f"partition_tests takes at most {_MOST_GAUGES_PARTITIONED:,} gauges. Test part of the network."
            )
        counts = {"gauges": len(table), "regions": len(names)}
        model = gauged.variogram(json.loads(given or "null")) if len(table) > 2 else Status.TOO_FEW_GAUGES
        if isinstance(model, Status):
            return counts | {"status": model}
        if model.slope:
            raise ArgumentError("variogram must be exponential here, since the tests need a sill.")
        between_km = pair_distances_km(locate(gauged.latitude, gauged.longitude), np.arange(len(table)))
        if not model.nugget and len(np.unique(table[:, 1:3].round(5), axis=0)) < len(table):
            raise ArgumentError("Two gauges share a spot, and the variogram has no nugget. Average them, or give one.")
        return counts | partition.partition_tests(between_km, gauged.values, regions, model) | {"status": Status.OK}

    return by_row(map(test, groups_of(rows, 4), variograms.to_pylist()))


def _grid(gauged: _Gauged) -> Floats:
    """Square cells over the box round the gauges."""
    if not len(gauged.values):
        return np.empty((2, 0))
    north, east = gauged.latitude, gauged.longitude % 360 if np.ptp(gauged.longitude) > 180 else gauged.longitude
    squeeze = math.cos(math.radians(north.mean()))
    step = max(np.ptp(north), np.ptp(east) * squeeze, 1e-3) / _CELLS_ACROSS
    axes = (
        np.linspace(axis.min(), axis.max(), round(np.ptp(axis) / size) + 1)
        for axis, size in ((north, step), (east, step / squeeze))
    )
    latitude, longitude = np.reshape(np.meshgrid(*axes, indexing="ij"), (2, -1))
    return np.array([latitude, np.where(longitude > 180, longitude - 360, longitude)])


def _far_from(gauges: Floats, places: Floats) -> Flags:
    """Places well outside the whole network, as when a sign is dropped: by 200 km, and by half its radius."""
    middle = gauges.mean(axis=0)
    radius = np.linalg.norm(gauges - middle, axis=1).max()
    return np.linalg.norm(places - middle, axis=1) > radius + max(radius / 2, 200 / EARTH_RADIUS_KM)
