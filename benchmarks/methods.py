"""Every method at every gauge of a continent, beside FORGEX."""

from collections.abc import Iterator
from functools import partial

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of
from rarerain._registry import METHODS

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
        yield ratio(
            f"{method} at all gauges, against forgex", timings[method], timings["forgex"], "times as long", at_most=10
        )
