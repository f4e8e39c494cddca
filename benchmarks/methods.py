"""Every method at every gauge of a continent, beside FORGEX."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of
from rarerain._estimation.archive import Archive
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.tables import design_tables
from rarerain._registry import METHODS
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

# The records have no mean annual rainfall, without which `schaefer` would have nothing to do.
SIMULATED_RAINFALL = """
select gauge_id, latitude, longitude, coalesce(mean_annual_mm, round(12 * mean_mm + 50)) as mean_annual_mm
from gauges join (select gauge_id, avg(depth_mm) as mean_mm from annual_maxima group by all) using (gauge_id)
"""


def run() -> Iterator[Figure]:
    store = copy_of(continent())
    rarerain.load(rarerain.connect(store).sql(SIMULATED_RAINFALL).to_arrow_table(), store=store)

    def method_seconds(method: str) -> float:
        connection, answered = rarerain.connect(store), []
        query = "select count(growth_factor(latitude, longitude, 24, 100, ?)) / count(*) from gauges"
        taken = seconds(lambda: answered.extend(connection.execute(query, [method]).fetchall()[0]))
        assert answered[0] > 0.9, f"{method} answered for too few gauges to be compared"
        return taken

    timings = dict(
        zip(METHODS, in_turns(*(partial(method_seconds, method) for method in METHODS), rounds=3), strict=True)
    )
    for method in list(METHODS)[1:]:
        what, most = f"{method} at all gauges, against forgex", 0.5 if method == "smooth" else 10
        yield ratio(what, timings[method], timings["forgex"], "times as long", at_most=most)

    def limits_seconds() -> float:
        snapshot = open_snapshot(Store.at(store))
        where = snapshot.connection.execute("select latitude, longitude from snapshot.gauges").fetchnumpy().values()
        basis, (latitude, longitude) = Basis("smooth", snapshot.settings), map(np.array, where)
        everywhere = np.ones(len(latitude), np.bool_)
        return seconds(
            lambda: design_tables(Estimator(Archive(snapshot)), basis, latitude, longitude, everywhere, threads=2)
        )

    with_limits, fit = in_turns(limits_seconds, partial(method_seconds, "smooth"), rounds=3)
    yield ratio(
        "Whole tables of smooth with limits at all gauges, against that fit",
        with_limits,
        fit,
        "times as long",
        at_most=20,
    )
