"""The working behind a FORGEX curve (Reed et al. 1999). Each table is empty where there is no curve."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from rarerain._arrow import Columns
from rarerain._errors import ArgumentError
from rarerain._methods.forgex import Forgex
from rarerain._registry import WITH_NETWORKS
from rarerain._sql_functions.question import Question
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.forgex.curve import Working
from rarerain._statistics.forgex.dependence import observe, shift_at, shifted_position
from rarerain._statistics.forgex.pool import EDGE_TOLERANCE
from rarerain._statistics.forgex.segments import growth_factor
from rarerain._statistics.gumbel import return_period_of
from rarerain._statistics.spatial.sphere import Neighbours, distance_km


def _at_a_place(show: Callable[[Forgex, Floats, Neighbours, Working], Columns]) -> Callable[..., Columns]:
    @wraps(show)
    def table(**arguments: Any) -> Columns:
        question = Question.parse(**arguments)
        if question.basis.method not in WITH_NETWORKS:
            raise ArgumentError(f"method must be forgex or forgex_local here, not {question.basis.method!r}.")
        method = question.prepared_method()
        found = method and method.working(question.places)
        return show(method, question.place, *found) if found else {}

    return table


@_at_a_place
def forgex_networks(method: Forgex, place: Floats, near: Neighbours, working: Working) -> Columns:
    """Each network's gauges, radius in km, mean Ne (equation 6) and the Gumbel variate of its top netmax point."""
    sizes = np.array([network.size for network in working.networks])
    true_km = [distance_km(method.records.locations.vectors[gauge], place) for gauge in near.indices]
    pooled, shifted = working.points.gauge >= 0, list(zip(working.networks, working.shifts, strict=True))
    return {
        "network": np.arange(1, len(sizes) + 1),
        "gauges": sizes,
        "radius_km": np.maximum.accumulate(true_km)[sizes - 1],
        "equal_area_km": near.distances_km[sizes - 1],
        "elongation": np.full(len(sizes), method.settings.elongation),
        "orientation_degrees": np.full(len(sizes), method.settings.orientation_degrees),
        "station_years": np.cumsum(method.pool.lengths[near.indices])[sizes - 1],
        "years": [len(network.years) for network in working.networks],
        "mean_ne": [
            network.ne.mean() * np.exp(shift_at(shift, len(network.x) // 2, len(network.x)))
            for network, shift in shifted
        ],
        "top_y": [shifted_position(network, shift, len(network.x) - 1) for network, shift in shifted],
        "pooled_points": np.bincount(working.points.network[pooled] - 1, minlength=len(sizes)),
        "netmax_points": np.bincount(working.points.network[~pooled] - 1, minlength=len(sizes)),
    }


@_at_a_place
def forgex_points(method: Forgex, place: Floats, near: Neighbours, working: Working) -> Columns:
    """The points fitted: each one's Gumbel variate y, and its depth over its gauge's median, x (equation 1)."""
    points, records = working.points, method.records
    pooled = points.gauge >= 0
    gauge, year, ne = method.gauges_of_points(near, working), points.rank_or_year.copy(), np.full(len(pooled), np.nan)
    years_by_rank = np.argsort(records.depths_mm[gauge[pooled]], axis=1, kind="stable")
    year[pooled] = years_by_rank[np.arange(pooled.sum()), points.rank_or_year[pooled]]
    for row in np.flatnonzero(~pooled):
        network = working.networks[points.network[row] - 1]
        rank = network.years.tolist().index(year[row])
        ne[row] = network.ne[rank] * np.exp(shift_at(working.shifts[points.network[row] - 1], rank, len(network.x)))
    columns = {
        "kind": np.where(pooled, "pooled", "netmax"),
        "network": points.network,
        "gauge_id": records.gauge_ids[gauge],
        "water_year": records.years[year],
        "y": points.y,
        "x": points.x,
        "segment": _segments_of_points(working),
        "return_period": return_period_of(points.y),
        "depth_mm": records.depths_mm[gauge, year],
        "ne": ne,
    }
    order = np.lexsort((points.y, points.network, ~pooled))
    return {name: column[order] for name, column in columns.items()}


@_at_a_place
def forgex_segments(method: Forgex, place: Floats, near: Neighbours, working: Working) -> Columns:
    """The straight segments of equation 4. A gradient is the rise in growth factor for a unit of Gumbel variate."""
    starts = working.starts
    edges = np.append(starts, max(working.reach, starts[-1] + 1))
    growth = [growth_factor(y, starts, working.gradients) for y in edges]
    return {
        "segment": np.arange(1, len(starts) + 1),
        "y_from": edges[:-1],
        "y_to": edges[1:],
        "gradient": working.gradients,
        "x_from": growth[:-1],
        "x_to": growth[1:],
        "points": np.bincount(_segments_of_points(working) - 1, minlength=len(starts)),
    }


@_at_a_place
def forgex_dependence(method: Forgex, place: Floats, near: Neighbours, working: Working) -> Columns:
    """Each network's effective number of gauges at several rarities: observed, by equation 6, and calibrated."""
    rows = []
    for number, (network, shift) in enumerate(zip(working.networks, working.shifts, strict=True), 1):
        years, uk_ne = len(network.x), network.ne.mean()
        reporting = method.pool.lengths[near.indices[: network.size]].sum() / years
        observed = observe(method.pool, near.indices, network)
        for rank, seen in zip(observed.ranks, observed.shifts, strict=True):
            ne = uk_ne * np.exp([seen, 0, shift_at(shift, rank, years)])
            rows.append((number, network.size, reporting, (years + 0.12) / (years - rank - 0.44), network.x[rank], *ne))
    names = "network", "gauges", "mean_reporting", "netmax_return_period", "x", "observed_ne", "uk_ne", "local_ne"
    return dict(zip(names, zip(*rows, strict=True), strict=False))


def _segments_of_points(working: Working) -> Ints:
    return np.searchsorted(working.starts + EDGE_TOLERANCE, working.points.y)
