"""Whether years, gauges or regions differ, and by how much."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, by_row, groups_of
from rarerain._errors import ArgumentError
from rarerain._sql_functions.gauged import Gauged
from rarerain._statistics.anova import years_by_stations
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial import partition
from rarerain._statistics.spatial.local import pair_distances_km
from rarerain._statistics.spatial.sphere import locate
from rarerain._statistics.spatial.variogram import Variogram
from rarerain._status import Status

_MOST_GAUGES, _MOST_YEARS = 5000, 2000


def two_way_anova(rows: pa.Array) -> Columns:
    """The analysis of variance of years by stations (Witter 1984, table 2.3).

    Mean squares are in the values' unit squared.
    """
    gauge_ids, water_years, _, values = next(groups_of(rows, 4)).T
    (_, stations), (held, years) = (np.unique(labels, return_inverse=True) for labels in (gauge_ids, water_years))
    if len(held) > _MOST_YEARS:
        raise ArgumentError(f"water_year has {len(held):,} different values. The order is value, water_year, gauge_id.")
    found = years_by_stations(values, years, stations) if len(values) else {"mean_square": np.full(3, np.nan)}
    status = np.where(np.isnan(found["mean_square"] + found["mean_square"][2]), Status.TOO_FEW_VALUES, Status.OK)
    return found | {"source": ["years", "stations", "residual"], "status": status}


def partition_tests(rows: pa.Array, variograms: pa.Array) -> Columns:
    """Chi-squared tests of whether gauges and regions share a mean (Witter 1984, equations 2.41 to 2.45)."""

    def test(table: Floats, given: str | None) -> dict[str, Any]:
        gauged, (names, regions) = Gauged.of(table), np.unique(table[:, 0], return_inverse=True)
        counts = {"gauges": len(table), "regions": len(names)}
        model = gauged.variogram(json.loads(given or "null")) if len(table) > 2 else Status.TOO_FEW_GAUGES
        if isinstance(model, Status):
            return counts | {"status": model}
        tests = partition.partition_tests(_between_km(gauged, model), gauged.values, regions, model)
        return counts | tests | {"status": Status.OK}

    return by_row(map(test, groups_of(rows, 4), variograms.to_pylist()))


def regional_means(rows: pa.Array, variogram: Any) -> Columns:
    """Each region's mean by generalised least squares, in the values' unit (Witter 1984, equation 2.43).

    The rows come as JSON text, so that the regions keep their names.
    """
    given = [row for row in json.loads(rows[0].as_py() or "null") or [] if None not in row]
    given = sorted(row for row in given if np.isfinite(np.array(row[1:], float)).all())
    names, regions, counts = np.unique([row[0] for row in given], return_inverse=True, return_counts=True)
    gauged = Gauged.of(np.column_stack([regions, np.array([row[1:] for row in given], float).reshape(-1, 3)]))
    # Pairs from different regions would take the very differences that are sought for chance.
    model = gauged.fitted() if variogram is None else gauged.variogram(variogram)
    found: dict[str, Any] = {"region": names.tolist(), "gauges": counts}
    if isinstance(model, Status) or not given:
        return found | {"status": np.full(len(names), model if given else Status.TOO_FEW_GAUGES)}
    means, covariances = partition.regional_means(_between_km(gauged, model), gauged.values, regions, model)
    variances = np.diag(covariances)
    found |= {
        "difference": means - means[0],
        "difference_error": np.sqrt(np.abs(variances + variances[0] - 2 * covariances[0])),
    }
    return found | {"mean": means, "standard_error": np.sqrt(variances), "status": np.full(len(names), Status.OK)}


def _between_km(gauged: Gauged, model: Variogram) -> Floats:
    if len(gauged.values) > _MOST_GAUGES:
        raise ArgumentError(f"Regions are compared by at most {_MOST_GAUGES:,} gauges. Test part of the network.")
    if model.slope:
        raise ArgumentError("variogram must be exponential here, since a covariance needs a sill.")
    spots = np.column_stack([gauged.latitude, gauged.longitude]).round(5)
    if not model.nugget and len(np.unique(spots, axis=0)) < len(spots):
        raise ArgumentError("Two gauges share a spot, and the variogram has no nugget. Average them, or give one.")
    return pair_distances_km(locate(gauged.latitude, gauged.longitude), np.arange(len(spots)))
