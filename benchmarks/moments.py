"""At-site statistics for every gauge of a continent, beside the libraries that offer them."""

from collections.abc import Iterator

import lmo
import numpy as np
from lmoments3 import distr

import rarerain
from benchmarks.forgex import MEDIANS
from benchmarks.harness import Figure, in_turns, ratio, require_same, seconds
from benchmarks.networks import continent

BY_GAUGE = "from annual_maxima group by gauge_id"


def run() -> Iterator[Figure]:
    connection = rarerain.connect(continent())

    def in_order(values: str) -> list[list[float]]:
        return [row[0] for row in connection.sql(f"select {values} {BY_GAUGE} order by gauge_id").fetchall()]

    def query_seconds(sql: str) -> float:
        return seconds(lambda: connection.sql(sql).to_arrow_table())

    samples = list(map(np.array, in_order("list(depth_mm)")))

    def gevs() -> list[dict[str, float]]:
        return [distr.gev.lmom_fit(sample) for sample in samples]

    def moments() -> list[np.ndarray]:
        return [lmo.l_moment(sample, [1, 2, 3, 4], trim=(2, 0)) for sample in samples]

    theirs = [[fit["loc"], fit["scale"], fit["c"]] for fit in gevs()]
    require_same("GEV", [list(fit.values())[:3] for fit in in_order("gev_fit(depth_mm)")], theirs, 1e-4)
    require_same(
        "LH-moments", [list(fit.values())[1:5] for fit in in_order("lh_moments(depth_mm, 2)")], moments(), 1e-8
    )
    own_gevs, other_gevs, own_moments, other_moments, medians = in_turns(
        lambda: query_seconds(f"select gauge_id, gev_fit(depth_mm) {BY_GAUGE}"),
        lambda: seconds(gevs),
        lambda: query_seconds(f"select gauge_id, lh_moments(depth_mm, 2) {BY_GAUGE}"),
        lambda: seconds(moments),
        lambda: query_seconds(MEDIANS),
        rounds=15,
    )
    yield ratio("gev_fit for every gauge, against lmoments3", other_gevs, own_gevs, "times faster", at_least=25)
    yield ratio("lh_moments for every gauge, against Lmo", other_moments, own_moments, "times faster", at_least=15)
    yield ratio(
        "lh_moments for every gauge, against DuckDB's median", own_moments, medians, "times slower", at_most=1.5
    )
