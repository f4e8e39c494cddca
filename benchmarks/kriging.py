"""Point kriging of a continent's gauges on to 100,000 places, beside PyKrige with the same neighbourhood."""

from collections.abc import Iterator

import numpy as np
from pykrige import OrdinaryKriging

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, require_same, seconds
from benchmarks.networks import continent
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM

SIDE, NEIGHBOURS, NUGGET, SILL, RANGE_KM = 317, 16, 20.0, 400.0, 300.0
PREPARE = f"""
create table medians as
select latitude, longitude, median(depth_mm) as mm from annual_maxima join gauges using (gauge_id) group by all;

create table places as
with box as (select min(latitude) as s, max(latitude) as n, min(longitude) as w, max(longitude) as e from medians)
select list([s + (n - s) * (i + 0.5) / {SIDE}, w + (e - w) * (j + 0.5) / {SIDE}] order by i, j) as places
from box, range({SIDE}) as down(i), range({SIDE}) as across(j);
"""
KRIGE = f"""
select unnest(kriged_map(
    latitude, longitude, mm, (from places), 0, {{nugget: {NUGGET}, sill: {SILL}, range_km: {RANGE_KM}}}, {NEIGHBOURS}
), recursive := true)
from medians
"""


def run() -> Iterator[Figure]:
    connection = rarerain.connect(continent()).execute(PREPARE)
    gauges, places = (
        connection.sql("from medians").fetchnumpy(),
        np.array(connection.sql("from places").fetchall()[0][0]),
    )
    model = {"nugget": NUGGET, "psill": SILL, "range": 3 * np.degrees(RANGE_KM / EARTH_RADIUS_KM)}
    theirs = OrdinaryKriging(
        gauges["longitude"], gauges["latitude"], gauges["mm"], "exponential", model, coordinates_type="geographic"
    )
    answers = {}

    def pykrige(backend: str) -> float:
        """Its set-up, which takes longer still, is not counted."""
        return seconds(
            lambda: answers.update(
                theirs=theirs.execute("points", *places.T[::-1], backend=backend, n_closest_points=NEIGHBOURS)
            )
        )

    def ours() -> float:
        return seconds(lambda: answers.update(ours=connection.sql(KRIGE).to_arrow_table()))

    ours()
    fastest = min(("C", "loop"), key=pykrige)
    own, other = in_turns(ours, lambda: pykrige(fastest), rounds=3)
    require_same("kriging", [answers["ours"]["value"], answers["ours"]["variance"]], answers["theirs"], 1e-8)
    yield ratio(
        f"Kriging on to {len(places):,} places, against PyKrige's {fastest}", other, own, "times faster", at_least=10
    )
