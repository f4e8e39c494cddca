"""What a small change costs, beside a full refit of the continent."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

import pyarrow as pa

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of

# The gauge with the most others within 200 km, so the costliest to revise.
BUSIEST = """
select a.gauge_id
from gauges as a, gauges as b
where (a.latitude - b.latitude) ** 2 + ((a.longitude - b.longitude) * cos(radians(a.latitude))) ** 2
    < (200 / 111.195) ** 2
group by a.gauge_id
order by count(*) desc, a.gauge_id
limit 1
"""
_DEPTHS = count(150)


def revision(store: Path) -> pa.Table:
    query = (
        f"select gauge_id, water_year, duration_hours, {next(_DEPTHS)} as depth_mm from annual_maxima where "
        f"gauge_id = ({BUSIEST})"
    )
    return rarerain.connect(store).sql(f"{query} order by water_year limit 1").to_arrow_table()


def run() -> Iterator[Figure]:
    store, reports = copy_of(continent()), []
    rarerain.refit(store)

    def after_a_revision() -> float:
        rarerain.load(revision(store), store=store)
        return seconds(lambda: reports.append(rarerain.refit(store)))

    revised, unchanged, full = in_turns(
        after_a_revision,
        lambda: seconds(lambda: reports.append(rarerain.refit(store))),
        lambda: seconds(lambda: reports.append(rarerain.refit(store, full=True))),
    )
    assert not any(report.estimates_changed for report in reports[2::3]), "a full refit differs from an incremental one"
    shares = [100 * report.curves_fitted / reports[2].curves_fitted for report in reports]
    yield Figure("Curves refitted after revising the busiest gauge", shares[:1], "%", at_most=10)
    yield Figure("Curves refitted with nothing changed", shares[1:2], "%", at_most=0)
    yield ratio("Refit after revising that gauge, as a share of a full refit", revised, full, "of the time")
    yield ratio("Refit with nothing changed, as a share of a full refit", unchanged, full, "of the time")
