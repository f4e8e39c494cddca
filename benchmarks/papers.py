"""Generalised covariances, elliptical networks and catchments' limits: against simulated truths, and their cost."""

from collections.abc import Iterator

import duckdb
import numpy as np

import rarerain
from benchmarks.forgex import query_seconds
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of, new_folder
from tests.paper_truths import (
    ORDER_0,
    ORDER_1,
    catchments_covered,
    coast_errors,
    gauged_catchment_covered,
    kriging_trial,
    true_areal_mm,
)
from tests.support import configure

FIELDS, COASTS, NETWORKS = 100, 20, 40
AT_GAUGES = "select sum(design_depth(latitude, longitude, 24, 100)) from gauges"


def run() -> Iterator[Figure]:
    yield from costs()
    plain, random = rarerain.register(duckdb.connect()), np.random.default_rng(1)
    for order, fields in enumerate((ORDER_0, ORDER_1)):
        for name, coefficients in fields.items():
            right, over = np.mean([kriging_trial(plain, random, coefficients, order) for _ in range(FIELDS)], axis=0)
            yield Figure(f"Fields of order {order}, {name}: the order is right", [100 * right], "%", at_least=80)
            yield Figure("  Squared errors over their variance", [over], "times", at_least=0.85, at_most=1.15)
    circles, ellipses = np.mean([coast_errors(new_folder(), random) for _ in range(COASTS)], axis=0)
    detail = f"{ellipses:.1%} against {circles:.1%}"
    yield Figure(
        "The error on a coast by ellipses, over that by circles", [ellipses / circles], "times", None, 1, detail
    )
    for method in ("forgex", "smooth"):
        held = [catchments_covered(new_folder(), seed, method) for seed in range(100, 100 + NETWORKS)]
        yield Figure(f"100-year catchment depths within the 90% limits of {method}", [100 * np.mean(held)], "%", 85, 95)
    yield gauged_coverage()


def gauged_coverage() -> Figure:
    truth_mm = true_areal_mm(100)
    held = [gauged_catchment_covered(new_folder(), seed, truth_mm) for seed in range(NETWORKS)]
    return Figure("The same for forgex, with the gauges' own factor", [100 * np.mean(held)], "%", 85, 95)


def costs() -> Iterator[Figure]:
    store = copy_of(continent())
    configure(store, forgex={"elongation": 4, "orientation_degrees": 30})
    ellipses, circles = in_turns(
        lambda: query_seconds(AT_GAUGES, store=store), lambda: query_seconds(AT_GAUGES), rounds=3
    )
    yield ratio("FORGEX at all gauges by ellipses, against circles", ellipses, circles, "times as long", at_most=1.5)

    busiest = "select median(latitude), median(longitude) from gauges"
    rarerain.add_catchment("basin", circle=(*rarerain.connect(store).sql(busiest).fetchall()[0], 30), store=store)
    configure(store, forgex={"elongation": 1})

    def table(limits: bool) -> float:
        connection = rarerain.connect(store)
        connection.sql("select design_depth(0, 0, 24, 2)").fetchall()  # Reading the records is no part of either.
        return seconds(lambda: connection.execute("from catchment_rainfall('basin', limits := ?)", [limits]).fetchall())

    with_limits, without = in_turns(lambda: table(True), lambda: table(False), rounds=3)
    yield ratio("A catchment's limits, against its depths", with_limits, without, "times as long", at_most=300)
