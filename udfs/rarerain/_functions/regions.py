"""The gauges in a place's region of influence."""

from typing import Any

from rarerain._arrow import Columns
from rarerain._functions.question import Question
from rarerain._statistics.moments.region import region_of_influence


def lh_moments_region(**arguments: Any) -> Columns:
    question = Question.parse(**arguments)
    method = question.prepared_method()
    if method is None:
        return {}
    lengths = method.records.lengths
    gauges, distances_km = region_of_influence(method.locations, lengths, question.place, method.settings.station_years)
    return {
        "gauge_id": method.records.gauge_ids[gauges],
        "distance_km": distances_km,
        "years": lengths[gauges],
        "weight": lengths[gauges] / lengths[gauges].sum(),
        "l1": method.moments[gauges, 0],
        **dict(zip(("cv", "skew", "kurtosis"), method.ratios[gauges].T, strict=True)),
    }
