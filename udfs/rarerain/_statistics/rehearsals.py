"""The kernels that every estimate needs after its growth curve, called on one toy gauge so that they compile."""

import numpy as np

from rarerain._statistics.compiled import source_of
from rarerain._statistics.compiling import Function, helpers
from rarerain._statistics.doubts import contenders, count_among
from rarerain._statistics.index import IndexField, median_levels
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.local import Neighbourhood, interpolate
from rarerain._statistics.spatial.reach import Searches, causes_in_reach
from rarerain._statistics.spatial.sphere import within


def expect_an_estimate() -> None:
    """If the method has to be compiled, other cores will compile these meanwhile."""
    rehearsals: dict[Function, Function] = {
        interpolate: _krige_the_index,
        count_among: _count_doubts,
        causes_in_reach: _find_causes,
        within: _find_gauges,
    }
    helpers.expect({source_of(kernel): rehearsal for kernel, rehearsal in rehearsals.items()})


def _toy() -> Records:
    """One made-up gauge with three years, in arrays of the types that real records have."""
    return Records(24.0, np.array(["toy"]), np.zeros(1), np.zeros(1), np.arange(3), np.array([[1.0, 2.0, 3.0]]))


def _krige_the_index() -> None:
    """Compile `interpolate`."""
    toy = _toy()
    IndexField(toy, median_levels(toy, toy.median_mm), (), Neighbourhood(1, 1, 1.0)).at(toy.places)


def _count_doubts() -> None:
    """Compile `count_among`."""
    count_among(contenders(_toy()), _toy().places.vectors, np.ones(1))


def _find_causes() -> None:
    """Compile `causes_in_reach`."""
    toy, nothing = _toy(), np.zeros(1, np.int64)
    causes_in_reach(Searches(toy.places.vectors, np.ones(1), nothing), toy.locations, nothing, nothing, 1)


def _find_gauges() -> None:
    """Compile `within`."""
    within(_toy().locations, _toy().places.vectors[0], 1.0)
