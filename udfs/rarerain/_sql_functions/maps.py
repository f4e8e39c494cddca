"""Variograms and kriged maps, for any value at gauges."""

import json
import math
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.spatial import KDTree

from rarerain._arrow import Columns, by_row, groups_of
from rarerain._cores import cores
from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.arguments import check_place
from rarerain._sql_functions.gauged import Gauged
from rarerain._sql_functions.question import whole
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.spatial import intrinsic, mapping
from rarerain._statistics.spatial import sample_variogram as sampling
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, unit_vectors
from rarerain._status import Status

_FARTHEST_KM, _FARTHEST_DEVIATIONS = 200, 5
_CELLS_ACROSS = 100


def sample_variogram(rows: pa.Array, **choices: Any) -> Columns:
    """The semivariance by distance in km, in the values' unit squared (Witter 1984, section 2.4)."""
    return Gauged.of(next(groups_of(rows, 4))).sample(**choices)._asdict()


def variogram_fit(rows: pa.Array, arguments: pa.Array) -> Columns:
    """Each group's exponential or linear variogram, for distances in km (Witter 1984, equations 2.25 and 2.26)."""

    def fit(table: Floats, choices: dict[str, Any]) -> dict[str, Any]:
        is_linear = one_of(choices["model"], "model", sampling.MODELS) == "linear"
        found = Gauged.of(table).fitted(**choices)
        if isinstance(found, Status):
            return {"status": found}
        return (
            found._asdict()
            | {"status": Status.OK}
            | dict.fromkeys(["sill", "range_km"] if is_linear else ["slope"], np.nan)
        )

    return by_row(map(fit, groups_of(rows, 4), map(json.loads, arguments.to_pylist())))


def kriged_map(
    rows: pa.Array, places: pa.Array, drift_order: Any, variogram: Any, neighbours: Any, logs: Any
) -> Columns:
    """Values kriged at places, with their variances (Witter 1984, equations 2.23 and 2.24).

    Unless a variogram is given, the order of the drift and a generalised covariance are found from the values (section
    3.2.1).
    """
    gauged, count = Gauged.of(next(groups_of(rows, 4))), whole(neighbours, "neighbours", 1, 200)
    order = None if drift_order is None else whole(drift_order, "drift_order", 0, 1)
    latitude, longitude = (
        _grid(gauged) if places.null_count else np.ascontiguousarray(next(groups_of(places, 2, in_order=False)).T)
    )
    if not places.null_count and len(latitude) != len(places[0]):
        raise ArgumentError("places must be a list of [latitude, longitude], with no NULL.")
    check_place(latitude, longitude)
    found: dict[str, Any] = {"latitude": latitude, "longitude": longitude}
    has_zeros_as_floor = gauged.values.min(initial=np.inf) == 0  # As the rain of one day has.
    is_positive, (gauged, in_logs) = (gauged.values > 0).all(), gauged.to_krige(logs, variogram)
    model = gauged.model(variogram) if len(latitude) else Status.TOO_FEW_GAUGES
    if isinstance(model, Status):
        return found | {"status": np.full(len(latitude), model)}
    targets, known = unit_vectors(latitude, longitude), (gauged.vectors, gauged.values)
    if model:
        if order is None:
            order = mapping.better_order(gauged.errors(model, 0, count)[0], gauged.errors(model, 1, count)[0])
        value, variance = mapping.kriged(*known, targets, model, order, count, cores())
        remote, uninformed = _far_from(gauged.vectors, targets), np.zeros(len(targets), np.bool_)
    else:
        identified = intrinsic.identify(*known, count)
        order = identified.order if order is None else order
        covariance = identified.structures[order].covariance
        value, variance, carried = intrinsic.kriged(*known, targets, covariance, order, count)
        remote = _far_from_every(gauged.vectors, targets)
        uninformed = (variance > 2 * gauged.values.var(ddof=1)) | (carried > _FARTHEST_DEVIATIONS)
    if in_logs:
        value = np.exp(np.where(remote | uninformed, 0, value))
        variance *= value**2
    reasons = [remote, np.isnan(value), uninformed | (is_positive & (value <= 0))]
    status = np.select(reasons, [Status.NO_GAUGES, Status.GAUGES_IN_A_LINE, Status.UNINFORMED], Status.OK)
    value = np.where(status == Status.OK, np.maximum(value, 0 if has_zeros_as_floor else -np.inf), np.nan)
    return found | {
        "value": value,
        "variance": variance + 0 * value,
        "drift_order": np.full(len(value), order),
        "status": status,
    }


def kriging_errors(rows: pa.Array, variogram: Any, neighbours: Any, logs: Any) -> Columns:
    """For drifts of order 0 and 1, the errors in kriging each gauge from the others (Witter 1984, section 3.2.1)."""
    gauged, in_logs = Gauged.of(next(groups_of(rows, 4))).to_krige(logs, variogram)
    count, model = whole(neighbours, "neighbours", 1, 200), gauged.model(variogram)
    if isinstance(model, Status):
        return {"drift_order": [0, 1], "status": np.full(2, model)}
    found: dict[str, Any]
    if model:
        errors, variances = np.stack([gauged.errors(model, order, count) for order in (0, 1)], axis=1)
        grades = 1.5 + np.mean(np.sign(np.abs(errors) - np.abs(errors[::-1])), axis=1) / 2
        order, found = mapping.better_order(*errors), {}
    else:
        structures, grades, order = intrinsic.identify(gauged.vectors, gauged.values, count)
        covariances, errors, variances = (np.array([one[part] for one in structures]) for part in range(3))
        found = dict(zip(intrinsic.Covariance._fields, covariances.T + 0 * errors.sum(axis=1), strict=True))
    return found | {
        "drift_order": [0, 1],
        "mean_error": errors.mean(axis=1),
        "rms_error": np.sqrt(np.mean(errors**2, axis=1)),
        "error_over_variance": np.mean(errors**2 / np.where(variances > 0, variances, np.nan), axis=1),
        "mean_grade": grades + 0 * errors.sum(),
        "chosen": np.arange(2) == order,
        "status": np.where(np.isnan(errors).any(axis=1), Status.GAUGES_IN_A_LINE, Status.OK),
        "in_logs": np.full(2, in_logs),
    }


def _grid(gauged: Gauged) -> Floats:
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
    return np.linalg.norm(places - middle, axis=1) > radius + max(radius / 2, _FARTHEST_KM / EARTH_RADIUS_KM)


def _far_from_every(gauges: Floats, places: Floats) -> Flags:
    """By 200 km, and by twice the usual distance between neighbouring gauges."""
    tree = KDTree(gauges)
    return tree.query(places)[0] > max(_FARTHEST_KM / EARTH_RADIUS_KM, 2 * np.median(tree.query(gauges, 2)[0][:, 1]))
