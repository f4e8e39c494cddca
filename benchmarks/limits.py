"""Confidence limits at one place, beside one fit there."""

from collections.abc import Iterator
from itertools import count

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent
from benchmarks.refits import BUSIEST


def run() -> Iterator[Figure]:
    connection, nudges = rarerain.connect(continent()), count(1)
    [(latitude, longitude)] = connection.execute(
        f"select latitude, longitude from gauges where gauge_id = ({BUSIEST})"
    ).fetchall()

    def table_seconds(limits: bool) -> float:
        """The records are already read, but the place is new to the connection."""
        place = [latitude + next(nudges) * 1e-6, longitude]
        return seconds(
            lambda: connection.execute(f"from ddf_table(?, ?, 'forgex_local', limits := {limits})", place).fetchall()
        )

    table_seconds(True)
    with_limits, without = in_turns(lambda: table_seconds(True), lambda: table_seconds(False))
    yield ratio(
        "Limits at the place with the most gauges, against one fit", with_limits, without, "times as long", at_most=300
    )
