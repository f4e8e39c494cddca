"""How well the index rainfall is interpolated."""

from dataclasses import replace
from typing import Any

import numpy as np

from rarerain._arrow import Columns
from rarerain._functions.question import Question
from rarerain._statistics.index import GUIDE_NAME


def index_errors(drift: Any, **arguments: Any) -> Columns:
    question = Question.parse(latitude=0, longitude=0, **arguments)
    fitter = question.fitter()
    if fitter is None:
        return {}
    settings = question.basis.settings.changed({} if drift is None else {"index": {"drift": drift}})
    index = replace(fitter.method.index(question.minutes), drifts=settings.index.drift_names)
    kriged, field = index.leave_one_out(), index.field
    errors, neighbours = kriged.values - field.values, kriged.gauges >= 0
    own_variances = (
        (field.unit_variances[kriged.gauges] * neighbours).sum(axis=1)
        / np.maximum(neighbours.sum(axis=1), 1)
        / field.lengths
    )
    return {
        "gauge_id": index.records.gauge_ids,
        "observed_mm": np.exp(field.values),
        "predicted_mm": np.exp(kriged.values),
        "error_percent": 100 * np.expm1(errors),
        "standardised_error": errors / np.sqrt(kriged.variances + own_variances + 1e-300),
        "drift": np.array([*index.drifts, GUIDE_NAME, None], object)[kriged.drifts],
    }
