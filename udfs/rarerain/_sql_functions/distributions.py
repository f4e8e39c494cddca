"""Distributions other than the GEV, and the tests that choose between them, for any sample or set of gauges."""

from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, by_row, floats, groups_of
from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.arguments import check_return_period
from rarerain._sql_functions.moments import checked_etas, fit_status, sample_moments, with_tail_judged
from rarerain._sql_functions.question import simulation_choices
from rarerain._statistics.arrays import Floats
from rarerain._statistics.moments import region_tests as tests
from rarerain._statistics.moments.distributions import DISTRIBUTIONS, Distribution
from rarerain._statistics.moments.gev import fit_gevs
from rarerain._status import Status

_FEWEST_YEARS = 4


def distribution_fit(samples: pa.Array, names: pa.Array) -> Columns:
    """The named distribution with each sample's first three L-moments. Location and scale have the sample's unit."""
    counts, (l1, l2, l3, _) = sample_moments(samples, np.zeros(len(names), np.int64))
    fits, fittable = np.full((len(names), 3), np.nan), np.isfinite(l3) & (l2 > 0)
    for (name,), rows in alike_rows(names):
        rows = rows[fittable[rows]]
        fits[rows] = _named(name).fit(l1[rows], l2[rows], l3[rows] / l2[rows])
    columns = dict(zip(("location", "scale", "shape"), fits.T, strict=True))
    gev_shape = fit_gevs(l1, l2, l3 / np.where(fittable, l2, np.nan), np.zeros(len(names), np.int64))[:, 2]
    status = with_tail_judged(fit_status(counts - 3, l1, l2, fits[:, 2]), counts, gev_shape)
    return {"distribution": names.to_pylist(), **columns, "status": status}


def distribution_quantile(
    names: pa.Array, location: pa.Array, scale: pa.Array, shape: pa.Array, return_period: pa.Array
) -> Columns:
    """The value of each fitted distribution whose non-exceedance probability is 1 - 1 / return_period."""
    fits, periods = (
        np.column_stack([floats(location), floats(scale), floats(shape)]),
        argument(return_period, "return_period"),
    )
    check_return_period(periods)
    if (fits[:, 1] <= 0).any():
        raise ArgumentError("scale must be above 0.")
    quantiles = np.full(len(periods), np.nan)
    for (name,), rows in alike_rows(names):
        if name is not None:
            quantiles[rows] = _named(name).quantiles(fits[rows], periods[rows])
    return {"value": quantiles}


def regional_tests(gauges: pa.Array, simulations: pa.Array, seed: pa.Array) -> Columns:
    """Hosking and Wallis's heterogeneity measures H and goodness-of-fit measures Z, for each set of gauges."""
    choices = map(simulation_choices, simulations.to_pylist(), seed.to_pylist())
    return by_row(tested_region(table, *chosen) for table, chosen in zip(groups_of(gauges, 4), choices, strict=True))


def discordancy(gauges: pa.Array, cv: pa.Array, skew: pa.Array, kurtosis: pa.Array) -> Columns:
    """Hosking and Wallis's D: how far a gauge's three L-moment ratios lie from those of its group. It has no unit."""
    own = np.column_stack([floats(cv), floats(skew), floats(kurtosis)])
    return {
        "value": [tests.discordancy(table, row[None])[0] for table, row in zip(groups_of(gauges, 3), own, strict=True)]
    }


def eta_test(samples: pa.Array, eta: pa.Array, simulations: pa.Array, seed: pa.Array) -> Columns:
    """Each sample's LH-kurtosis against that of simulated samples from its GEV, as a z score and a p-value."""
    etas = checked_etas(eta)
    counts, moments = sample_moments(samples, etas)
    statuses, rows = fit_status(counts - etas - 4, moments[0], moments[1], np.zeros(len(etas))), []
    for row, chosen in enumerate(map(simulation_choices, simulations.to_pylist(), seed.to_pylist())):
        l1, l2, l3, l4 = moments[:, row]
        found = (
            tests.eta_test(counts[[row]], np.array([[l2 / (l1 or 1), l3 / l2, l4 / l2]]), etas[row], *chosen)
            if statuses[row] == Status.OK
            else None
        )
        rows.append(found._asdict() | {"status": Status.OK} if found else {"status": statuses[row] or Status.NO_FIT})
    return by_row(rows)


def tested_region(table: Floats, simulations: int, seed: int) -> dict[str, Any]:
    """One row of `regional_tests`, from a row for each gauge of its years, L-CV, L-skewness and L-kurtosis."""
    lengths, ratios = table[:, 0].astype(np.int64), table[:, 1:]
    if np.any((lengths < _FEWEST_YEARS) | (lengths > 100_000) | (lengths != table[:, 0])) or np.any(
        np.abs(ratios[:, 1]) > 1 + 1e-9
    ):
        raise ArgumentError(f"n must be a whole number of years from {_FEWEST_YEARS} up, and skew from -1 to 1.")
    if not len(table):
        return {"gauges": 0, "status": Status.TOO_FEW_GAUGES}
    row = {
        "gauges": len(table),
        **dict(zip(("cv", "skew", "kurtosis"), np.average(ratios, axis=0, weights=lengths), strict=True)),
    }
    found = (
        tests.region_tests(lengths, ratios, simulations, seed) if row["cv"] > 0 and abs(row["skew"]) < 0.99 else None
    )
    if found is None:
        return row | {"status": Status.NO_FIT}
    row |= dict(zip(("h1", "h2", "h3"), found.heterogeneity, strict=True)) | {
        f"z_{name}": z for name, z in found.goodness.items()
    }
    return row | {"status": Status.OK if len(table) > 1 else Status.TOO_FEW_GAUGES}


def _named(name: str | None) -> Distribution:
    return DISTRIBUTIONS[one_of(name, "distribution", DISTRIBUTIONS)]
